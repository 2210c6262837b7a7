// MATLAB stores an array with its first axis fastest, and its real parts before its imaginary ones.
// Our first axis is the frame, so frames are gathered in blocks and written as runs.
import { InputError } from '../../errors.js';
import type { Frame } from '../../stream/types.js';
import { bytesOf } from '../../wire/bytes.js';
import { byteSize, type Series } from '../arrays/array-spec.js';
import { allConstants, allSeries, scenarioText } from '../arrays/exported-arrays.js';
import { BLOCK_BYTES, writeStrided } from '../arrays/strided.js';
import type { OutputFile } from '../output-file.js';
import type { ExportContents, FrameWriter } from '../types.js';
import { MI, MX } from './format.js';
import { MatLayout, MAX_VARIABLE_BYTES } from './layout.js';

/** For each entry of an array with its last axis fastest, its position with the first axis fastest. */
function columnMajor(shape: readonly number[]): Uint32Array {
  let positions = Uint32Array.of(0);
  for (const length of shape) {
    const before = positions;
    positions = new Uint32Array(before.length * length).map(
      (_, i) => before[Math.floor(i / length)] + (i % length) * before.length,
    );
  }
  return positions;
}

function seriesWriter(
  file: OutputFile,
  series: Series,
  starts: number[],
  blockFrames: number,
): (frame: Frame) => void {
  const [frames, ...rest] = series.shape;
  const positions = columnMajor(rest);
  const parts = starts.map(
    () =>
      new (['complex64', 'float32'].includes(series.element) ? Float32Array : Float64Array)(
        blockFrames * positions.length,
      ),
  );
  let done = 0;
  return (frame) => {
    const inBlock = done % blockFrames;
    const first = done++ - inBlock;
    const length = Math.min(blockFrames, frames - first);
    const slice = series.slice(frame);
    const values = slice instanceof BigInt64Array ? Float64Array.from(slice, Number) : slice;
    parts.forEach((part, which) => {
      for (let i = 0; i < positions.length; i++)
        part[positions[i] * length + inBlock] = values[i * parts.length + which];
      if (inBlock < length - 1) return;
      const size = part.BYTES_PER_ELEMENT;
      const runs = {
        position: starts[which] + first * size,
        count: positions.length,
        length: length * size,
        pitch: frames * size,
      };
      writeStrided(file, runs, Buffer.from(part.buffer));
    });
  };
}

export function matWriter([file]: OutputFile[], contents: ExportContents): FrameWriter {
  const { frames } = contents;
  const series = allSeries(contents);
  const largest = series.reduce((a, b) => (byteSize(b) > byteSize(a) ? b : a));
  if (byteSize(largest) > MAX_VARIABLE_BYTES) {
    const fitting = Math.floor((MAX_VARIABLE_BYTES * frames) / byteSize(largest));
    throw new InputError(
      `${file.path}: ${largest.name} would take ${(byteSize(largest) / 2 ** 30).toFixed(2)} GiB, and a .mat variable holds 2 GiB; ` +
        `write .npz or .mcap instead, or at most ${fitting} frames to each file with --from and --frames`,
    );
  }
  const layout = new MatLayout(file);
  const text = Buffer.from(scenarioText(contents));
  file.writeAt(layout.add('scenario', [1, text.length], MX.char, MI.utf8, text.length)[0], text);
  for (const constant of allConstants(contents)) {
    const values = new Float64Array(constant.values.length);
    columnMajor(constant.shape).forEach(
      (position, i) => (values[position] = Number(constant.values[i])),
    );
    file.writeAt(layout.addNumbers(constant)[0], bytesOf(values));
  }
  const frameBytes = series.reduce((sum, each) => sum + byteSize(each), 0) / frames;
  const blockFrames = Math.min(frames, Math.ceil(BLOCK_BYTES / frameBytes));
  const writers = series.map((each) =>
    seriesWriter(file, each, layout.addNumbers(each), blockFrames),
  );
  return { write: (frame) => writers.forEach((write) => write(frame)), finish: () => undefined };
}
