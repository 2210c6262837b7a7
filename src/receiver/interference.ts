// The interference that a combiner v lets through, as vᴴ·H·Hᴴ·v less its own user's part.
import type { Channel } from './types.js';

/** The bound on the relative error up to which such a difference is taken. */
export const TOLERATED_ERROR = 1e-9;

/** How far rounding may move an eigenvalue of H·Hᴴ, from the powers of the rows or the columns of H. */
export function roundingOf(powers: Float64Array): number {
  let trace = 0;
  for (let i = 0; i < powers.length; i++) trace += powers[i];
  return 4 * Number.EPSILON * trace;
}

/**
 * Σ|vᴴh|² over the other users, for the column `user` of V, whose squared norm is `norm`. It is
 * `difference` unless that has cancelled, and is then summed user by user.
 */
export function interferenceOf(
  { H, users, noiseVariance }: Channel,
  V: Float32Array | Float64Array,
  user: number,
  norm: number,
  difference: number,
  rounding: number,
): number {
  if (rounding * norm < TOLERATED_ERROR * (difference + noiseVariance * norm))
    return Math.max(difference, 0);
  const gains = new Float64Array(2 * users);
  for (let row = 0; row < H.length; row += 2 * users) {
    const re = V[row + 2 * user];
    const im = V[row + 2 * user + 1];
    if (re === 0 && im === 0) continue;
    for (let at = 0; at < gains.length; at += 2) {
      gains[at] += re * H[row + at] + im * H[row + at + 1];
      gains[at + 1] += re * H[row + at + 1] - im * H[row + at];
    }
  }
  gains[2 * user] = gains[2 * user + 1] = 0;
  let sum = 0;
  for (let at = 0; at < gains.length; at++) sum += gains[at] * gains[at];
  return sum;
}
