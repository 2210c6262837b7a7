// Waveforms as plain data. The clients use it too, so it imports no kernel.

export const BEAMS = ['mrc', 'zf'] as const;
export const BETWEEN = ['linear', 'hold'] as const;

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
  /** Whether a frame fades into the next, which is the default on the time axis, or holds until it. */
  readonly between?: (typeof BETWEEN)[number];
  /** False leaves the noise out. */
  readonly noise?: boolean;
  /** Keys the noise and the radios' offsets. By default it is the scenario's seed. */
  readonly seed?: number;
}
