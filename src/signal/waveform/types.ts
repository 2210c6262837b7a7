// Waveforms as plain data. The clients use it too, so it imports no kernel.

import { InputError, oneOf, wholeNumber } from '../../errors.js';
import { LIMITS } from '../../scenario/limits.js';

export const BEAMS = ['mrc', 'zf'] as const;
export const BETWEEN = ['linear', 'hold', 'exact'] as const;
export const MAX_LEVEL_DB = 300;

/** Complex64 samples, ports × samples by rows: sample n of port p has its real part at 2·(p·length + n). */
export interface SampleBlock {
  readonly ports: number;
  readonly samples: Float32Array;
}

export function lengthOf({ ports, samples }: SampleBlock): number {
  return samples.length / (2 * ports);
}

export interface WaveformOptions {
  /** Samples per second. */
  readonly sampleRate: number;
  /** From the array to the users. By default the users send, and the array receives. */
  readonly downlink?: boolean;
  /** A user for each row on the users' side. By default 0, 1, … for an input, and all for an output. */
  readonly users?: readonly number[];
  /** Likewise for the array's side. With `beams`, the antennas that form them; by default all. */
  readonly antennas?: readonly number[];
  /** The array's side then has a row for each user: its beam, of unit norm. */
  readonly beams?: (typeof BEAMS)[number];
  /**
   * Joins rows of the array's side. Each port is the sum of the listed antennas, or with `beams` of
   * the listed users' beams, over the root of their count.
   */
  readonly ports?: readonly (readonly number[])[];
  /** With `exact`, the default where the scenario is known, the signal meets the channel of every instant. Or a frame fades into the next, or holds. */
  readonly between?: (typeof BETWEEN)[number];
  /** False leaves the noise out. */
  readonly noise?: boolean;
  /**
   * The input power in dB that counts as 1, and so has the channel's SNR. With `measured` it is the
   * input's own, which in a stream is that of its first block.
   */
  readonly level?: number | 'measured';
  /** Keys the noise and the radios' offsets. By default it is the scenario's seed. */
  readonly seed?: number;
}

/** Those checks that need no channel. */
export function checkOptions({
  sampleRate,
  beams,
  between,
  noise = true,
  level = 0,
  seed = 0,
}: WaveformOptions): void {
  if (!(sampleRate >= 1 && sampleRate <= LIMITS.sampleRate)) {
    throw new InputError(
      `the sample rate must be from 1 to ${LIMITS.sampleRate.toExponential()} samples/s, not ${sampleRate}`,
    );
  }
  if (typeof noise !== 'boolean')
    throw new InputError(
      `noise must be true or false, not ${noise}; the scenario's snrDb sets its level`,
    );
  if (level !== 'measured' && !(typeof level === 'number' && Math.abs(level) <= MAX_LEVEL_DB))
    throw new InputError(
      `the level must be measured, or a number from -${MAX_LEVEL_DB} to ${MAX_LEVEL_DB} dB, not ${level}`,
    );
  oneOf('beams', beams, BEAMS);
  oneOf('between', between, BETWEEN);
  wholeNumber('the seed', seed, 0, Number.MAX_SAFE_INTEGER);
}

/** Refuses a block that is not whole rows, or whose rows on either side would pass the limit. */
export function checkBlock(block: SampleBlock, outputs = 1): void {
  const { ports, samples } = block;
  if (!(samples instanceof Float32Array) || !(Number.isInteger(ports) && ports > 0))
    throw new InputError('a block must have a number of ports, and its samples in a Float32Array');
  if (samples.length % (2 * ports) !== 0)
    throw new InputError(
      `${samples.length} numbers are not ${ports} equal rows of complex samples`,
    );
  const most = Math.floor(LIMITS.blockEntries / Math.max(ports, outputs));
  if (samples.length / (2 * ports) > most)
    throw new InputError(
      `a block may have ${most} samples in each row; send the signal in several`,
    );
}

/** Σ |x|² of a row whose first sample has the number `first`. Refuses a sample that cannot be sent. */
export function checkedEnergy(row: Float32Array, port: number, first = 0, name = 'x'): number {
  let re = 0;
  let im = 0;
  for (let at = 0; at < row.length; at += 2) {
    re += row[at] * row[at];
    im += row[at + 1] * row[at + 1];
  }
  if (re + im <= LIMITS.sampleValue ** 2) return re + im;
  const at = row.findIndex((value) => !(Math.abs(value) <= LIMITS.sampleValue));
  if (at < 0) return re + im;
  const rule = Number.isFinite(row[at])
    ? `the limit is ${LIMITS.sampleValue.toExponential()}`
    : 'every sample must be finite, in float32';
  throw new InputError(
    `${name} holds ${row[at]} at sample ${first + (at >> 1)} of row ${port} (counted from 0); ${rule}`,
  );
}
