import type { SampleBlock } from '../../signal/waveform/types.js';
import { readStrided } from '../arrays/strided.js';
import { entryBytes, numbersOf, type Plane } from '../arrays/variable.js';

/** What the caller says of a signal's file. */
export interface SignalOptions {
  /** The type of bare samples, by SigMF's name. */
  readonly datatype?: string;
  /** A matrix is samples × ports. */
  readonly transpose?: boolean;
  /** For a recording that has times, and no rate of its own. */
  readonly sampleRate?: number;
}

/** Where the samples of a signal are in a file, and what the file says of them. */
export interface StoredSignal {
  readonly planes: readonly Plane[];
  readonly ports: number;
  readonly length: number;
  /** The ports of each sample are side by side. Otherwise each port's samples are. */
  readonly interleaved: boolean;
  /** Whether a matrix is read as samples × ports. Undefined if there is only one way to read the file. */
  readonly transposed?: boolean;
  /** How the numbers are stored, such as `complex128`. */
  readonly description: string;
  readonly sampleRate?: number;
  /** What the file says that reading it as one signal leaves out. */
  readonly warning?: string;
  /** A stored number n stands for (n − zero)/fullScale. */
  readonly zero?: number;
  readonly fullScale?: number;
}

/** `count` samples of every port, from sample `first` on. They go to the start of `room`, if given. */
export function readSamples(
  signal: StoredSignal,
  first: number,
  count: number,
  room?: Float32Array,
): SampleBlock {
  const { planes, ports, length, interleaved, zero = 0, fullScale = 1 } = signal;
  const samples = room?.subarray(0, 2 * ports * count) ?? new Float32Array(2 * ports * count);
  if (planes.length === 1 && planes[0].parts === 1) samples.fill(0);
  const [byPort, bySample] = interleaved ? [1, ports] : [count, 1];
  const scale = 1 / fullScale;
  planes.forEach((plane, which) => {
    const step = bySample * entryBytes(plane);
    const runs = {
      position: plane.position + first * step,
      count: interleaved ? 1 : ports,
      length: count * step,
      pitch: (interleaved ? count : length) * step,
    };
    const { parts, type, bigEndian, packing } = plane;
    if (type === 'f4' && parts === 2 && bySample === 1 && !bigEndian && !packing)
      return readStrided(
        plane.file,
        runs,
        Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength),
      );
    const bytes = Buffer.allocUnsafeSlow(runs.count * runs.length);
    readStrided(plane.file, runs, bytes);
    const numbers = numbersOf(bytes, plane);
    for (let port = 0, at = which; port < ports; port++) {
      for (let n = 0; n < count; n++, at += 2) {
        const from = parts * (port * byPort + n * bySample);
        samples[at] = (numbers[from] - zero) * scale;
        if (parts === 2) samples[at + 1] = (numbers[from + 1] - zero) * scale;
      }
    }
  });
  return { ports, samples };
}
