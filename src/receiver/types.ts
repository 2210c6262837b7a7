import type { ComplexRows } from '../kernel/product.js';

export const COMBINERS = ['mrc', 'zf', 'mmse'] as const;

export type Combiner = (typeof COMBINERS)[number];

export type PerCombiner<T> = Readonly<Record<Combiner, T>>;

export function perCombiner<T>(make: (combiner: Combiner) => T): PerCombiner<T> {
  return { mrc: make('mrc'), zf: make('zf'), mmse: make('mmse') };
}

/** What the receivers need to know about a channel. */
export interface Channel {
  readonly antennas: number;
  readonly users: number;
  /** 1 if left out. */
  readonly subcarriers?: number;
  /**
   * Complex64, antennas × users by rows: entry (m, k) has its real part at 2·(m·users + k). Each
   * further subcarrier's matrix follows the one before.
   */
  readonly H: Float32Array;
  /** What the receiver takes H to be, laid out like it. The SINR is then eq. 26 for its combiners. */
  readonly estimate?: Float32Array;
  /** σ² of eq. 1, for symbols of unit power. */
  readonly noiseVariance: number;
  /** τ/Tc of eq. 27; 0 if left out. */
  readonly pilotFraction?: number;
}

export interface Metrics {
  /** Linear SINR, subcarriers × users (eq. 28, eq. 30 and eq. 32). */
  readonly sinr: PerCombiner<Float64Array>;
  /** Sum spectral efficiency in bit/s/Hz (eq. 27), averaged over subcarriers. */
  readonly se: PerCombiner<number>;
  /**
   * How many singular values reach 10⁻⁶ once the non-zero columns are scaled to unit norm. Over
   * subcarriers it is the lowest, and the condition number is the highest.
   */
  readonly rank: number;
  /** κ of the non-zero columns, unscaled (eq. 33), if asked for. It may be infinite. */
  readonly conditionNumber?: number;
}

/** One combiner on one subcarrier. */
export interface Solution {
  readonly sinr: Float64Array;
  /** Works out V, antennas × users. The column of a user whose SINR is 0 has no meaning. */
  readonly weights: () => ComplexRows;
}

export interface MeasureOptions {
  /** Also compute the condition number, which takes a singular value decomposition. */
  readonly condition?: boolean;
}

/** Each user's mean over the subcarriers, from subcarriers × users. */
export function userMeans(values: Float64Array, users: number): number[] {
  const subcarriers = values.length / users;
  const means: number[] = [];
  for (let user = 0; user < users; user++) {
    let mean = 0;
    for (let at = user; at < values.length; at += users) mean += values[at] / subcarriers;
    means.push(mean);
  }
  return means;
}

/** The part of an array that belongs to one of its subcarriers. */
export function subcarrierOf(values: Float32Array, subcarriers: number, n: number): Float32Array {
  const length = values.length / subcarriers;
  return values.subarray(n * length, (n + 1) * length);
}

/** Picks users from the last axis of an array whose entries take `parts` numbers each. */
export function selectColumns<T extends Float32Array | Float64Array>(
  all: T,
  parts: number,
  users: number,
  chosen: readonly number[],
): T {
  const out = all.slice(0, (all.length / users) * chosen.length) as T;
  for (let row = 0, at = 0; row < all.length; row += parts * users) {
    for (const user of chosen) {
      for (let part = 0; part < parts; part++) out[at++] = all[row + parts * user + part];
    }
  }
  return out;
}
