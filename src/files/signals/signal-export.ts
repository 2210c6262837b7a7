import { extname } from 'node:path';
import { InputError } from '../../errors.js';
import type { Scenario } from '../../scenario/types.js';
import type { WaveformSettings } from '../../signal/waveform/settings.js';
import { lengthOf, type SampleBlock } from '../../signal/waveform/types.js';
import { bytesOf } from '../../wire/bytes.js';
import { writeStrided } from '../arrays/strided.js';
import { MatLayout, MAX_VARIABLE_BYTES } from '../matlab/layout.js';
import { DESCRIPTORS, npyHeader } from '../numpy/header.js';
import { type OutputFile, OutputFiles } from '../output-file.js';
import { SigmfWriter } from '../sigmf/containers.js';
import { isPairPath, pairOf } from '../sigmf/names.js';

export interface SignalContents {
  readonly settings: WaveformSettings;
  readonly length: number;
  readonly scenario?: Scenario;
}

interface SignalWriter {
  /** `first` is the number of the block's first sample. */
  write(block: SampleBlock, first: number): void;
  finish?(): void;
}

type WriterMaker = (files: readonly OutputFile[], contents: SignalContents) => SignalWriter;

/** Rows are read this many samples at a time, so that what they are written to stays in the cache. */
const TRANSPOSE_SAMPLES = 16;

/**
 * The block with the ports of each sample side by side. If `split`, all the real parts come before
 * all the imaginary ones.
 */
function interleave(block: SampleBlock, split = false): Float32Array {
  const { ports, samples } = block;
  const length = lengthOf(block);
  const out = new Float32Array(samples.length);
  const [entry, imaginary] = split ? [1, ports * length] : [2, 1];
  for (let first = 0; first < length; first += TRANSPOSE_SAMPLES) {
    const end = Math.min(length, first + TRANSPOSE_SAMPLES);
    for (let port = 0; port < ports; port++) {
      for (let n = first, from = 2 * (port * length + n); n < end; n++, from += 2) {
        const to = entry * (n * ports + port);
        out[to] = samples[from];
        out[to + imaginary] = samples[from + 1];
      }
    }
  }
  return out;
}

const npyWriter: WriterMaker = ([file], { settings, length }) => {
  const header = npyHeader(DESCRIPTORS.complex64, [settings.outputs, length]);
  file.writeAt(0, header);
  return {
    write(block, first) {
      const { buffer, byteOffset, byteLength } = block.samples;
      const runs = {
        position: header.length + 8 * first,
        count: block.ports,
        length: 8 * lengthOf(block),
        pitch: 8 * length,
      };
      writeStrided(file, runs, Buffer.from(buffer, byteOffset, byteLength));
    },
  };
};

const matWriter: WriterMaker = ([file], { settings: { outputs, sampleRate }, length }) => {
  if (8 * outputs * length > MAX_VARIABLE_BYTES) {
    throw new InputError(
      `${file.path}: y would take ${((8 * outputs * length) / 2 ** 30).toFixed(2)} GiB, and a .mat variable holds 2 GiB; write .npy or .cf32 instead`,
    );
  }
  const layout = new MatLayout(file);
  const [rate] = layout.addNumbers({ name: 'sample_rate', element: 'float64', shape: [] });
  file.writeAt(rate, bytesOf(Float64Array.of(sampleRate)));
  const starts = layout.addNumbers({ name: 'y', element: 'complex64', shape: [outputs, length] });
  return {
    write(block, first) {
      const parts = interleave(block, true);
      const half = parts.length / 2;
      starts.forEach((start, which) =>
        file.writeAt(
          start + 4 * outputs * first,
          bytesOf(parts.subarray(which * half, (which + 1) * half)),
        ),
      );
    },
  };
};

const rawWriter: WriterMaker = ([file]) => ({
  write: (block, first) => file.writeAt(8 * block.ports * first, bytesOf(interleave(block))),
});

const sigmfWriter: WriterMaker = (files, { settings, length, scenario }) => {
  const { outputs, sampleRate, downlink, beams } = settings;
  const writer = new SigmfWriter(files, 8 * outputs * length);
  return {
    write: (block) => writer.append(interleave(block)),
    finish: () =>
      writer.finish({
        channels: outputs,
        sampleRate,
        carrierHz: scenario?.carrierHz,
        text: `A signal after an emulated channel, with a channel for each ${downlink ? 'user' : beams ? 'beam' : 'antenna'}.`,
        own: {
          'xlchan:signal': downlink ? 'downlink' : 'uplink',
          'xlchan:user_ids': settings.users,
          'xlchan:antennas': settings.antennas,
          'xlchan:beams': beams,
          'xlchan:between': settings.between,
          'xlchan:seed': settings.seed,
          'xlchan:noise_variance': settings.noiseVariance,
          'xlchan:scenario': scenario,
        },
        captures: [{ sampleStart: 0, frameIndex: settings.from }],
      }),
  };
};

const WRITERS = new Map([
  ['.npy', npyWriter],
  ['.mat', matWriter],
  ['.cf32', rawWriter],
  ['.sigmf', sigmfWriter],
  ['.sigmf-meta', sigmfWriter],
]);

export const SIGNAL_FORMATS = [...WRITERS.keys()].join(', ');

/** A signal in the format that its extension names. Until `finish` succeeds, `path` stays as it was. */
export class SignalExport {
  /** How many samples have been written. */
  done = 0;
  private readonly files: OutputFiles;
  private readonly writer: SignalWriter;

  constructor(path: string, contents: SignalContents, force: boolean) {
    const make = isPairPath(path) ? sigmfWriter : WRITERS.get(extname(path).toLowerCase());
    if (!make) throw new InputError(`${path}: the name must end in one of ${SIGNAL_FORMATS}`);
    this.files = new OutputFiles(isPairPath(path) ? pairOf(path) : [path], force);
    try {
      this.writer = make(this.files.all, contents);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  write(block: SampleBlock): void {
    this.writer.write(block, this.done);
    this.done += lengthOf(block);
  }

  finish(): void {
    this.writer.finish?.();
    this.files.publish();
  }

  /** Must be called in the end. It removes an unfinished file. */
  close(): void {
    this.files.close();
  }
}
