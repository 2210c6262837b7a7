// MATLAB stores an array with its first axis fastest, and its real parts before its imaginary ones.
// Our first axis is the frame, so frames are gathered in blocks and written as runs.
import { InputError } from '../../errors.js';
import type { Frame } from '../../stream/types.js';
import { bytesOf } from '../../wire/bytes.js';
import {
  allConstants,
  allSeries,
  type ArraySpec,
  byteSize,
  scenarioText,
  type Series,
} from '../arrays/exported-arrays.js';
import { BLOCK_BYTES, writeStrided } from '../arrays/strided.js';
import type { OutputFile } from '../output-file.js';
import type { ExportContents, FrameWriter } from '../types.js';
import { FLAG, HEADER_BYTES, MI, MX, padded, VERSION_5 } from './format.js';

/** The format's bound on a variable, less room for its name and shape. */
const MAX_BYTES = 2 ** 31 - 256;

function tag(type: number, bytes: number): Uint8Array {
  return bytesOf(Uint32Array.of(type, bytes));
}

function element(type: number, data: ArrayBufferView): Buffer {
  return Buffer.concat([tag(type, data.byteLength), bytesOf(data)], 8 + padded(data.byteLength));
}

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

class Layout {
  private end = HEADER_BYTES;

  constructor(private readonly file: OutputFile) {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write('MATLAB 5.0 MAT-file, written by xlchan'.padEnd(116));
    header.writeUInt16LE(VERSION_5, 124);
    header.write('IM', 126);
    file.writeAt(0, header);
  }

  /** Writes all of a variable but its data, and returns where each of its parts starts. */
  add(
    name: string,
    shape: readonly number[],
    flags: number,
    type: number,
    partBytes: number,
  ): number[] {
    const dimensions = Int32Array.from([...shape, 1, 1].slice(0, Math.max(2, shape.length)));
    const head = Buffer.concat([
      element(MI.uint32, Uint32Array.of(flags, 0)),
      element(MI.int32, dimensions),
      element(MI.int8, Buffer.from(name)),
    ]);
    const parts = flags & FLAG.complex ? 2 : 1;
    this.append(tag(MI.matrix, head.length + parts * (8 + padded(partBytes))));
    this.append(head);
    return Array.from({ length: parts }, () => {
      this.append(tag(type, partBytes));
      const start = this.end;
      this.end += partBytes;
      this.append(new Uint8Array(padded(partBytes) - partBytes));
      return start;
    });
  }

  /** Whole numbers become doubles, since MATLAB's arithmetic on integers rounds. */
  addNumbers(spec: ArraySpec): number[] {
    return spec.element === 'complex64'
      ? this.add(spec.name, spec.shape, MX.single | FLAG.complex, MI.single, byteSize(spec) / 2)
      : this.add(spec.name, spec.shape, MX.double, MI.double, byteSize(spec));
  }

  private append(bytes: Uint8Array): void {
    this.file.writeAt(this.end, bytes);
    this.end += bytes.length;
  }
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
      new (series.element === 'complex64' ? Float32Array : Float64Array)(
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

export function matWriter(file: OutputFile, contents: ExportContents): FrameWriter {
  const { frames } = contents;
  const series = allSeries(contents);
  const largest = series.reduce((a, b) => (byteSize(b) > byteSize(a) ? b : a));
  if (byteSize(largest) > MAX_BYTES) {
    const fitting = Math.floor((MAX_BYTES * frames) / byteSize(largest));
    throw new InputError(
      `${file.path}: ${largest.name} would take ${(byteSize(largest) / 2 ** 30).toFixed(2)} GiB, and a .mat variable holds 2 GiB; ` +
        `write .npz or .mcap instead, or at most ${fitting} frames to each file with --from and --frames`,
    );
  }
  const layout = new Layout(file);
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
