// Beams of unit norm towards the users, and the noise that they let through.
import { adjointOf } from '../../kernel/product.js';
import { combinersOf } from '../../receiver/combiners.js';
import { workspace } from '../../receiver/workspace.js';
import type { BEAMS } from './types.js';

/** Keeps WᴴW positive definite when beams coincide. The noise is then off by −100 dB. */
const RIDGE = 1e-10;

/** Eq. 29, with zeros for a user whom ZF cannot serve. */
function zeroForcing(H: Float32Array, antennas: number, users: number): Float64Array {
  const { roots, weights, sinr } = combinersOf({ H, antennas, users, noiseVariance: 1 });
  if (sinr.zf.every((value) => value === 0)) return new Float64Array(H.length);
  const { multiplier } = workspace();
  const known = { values: H, rows: antennas, columns: users };
  const W = (
    weights
      ? weights.zf()
      : multiplier.double(multiplier.double(known, roots.zf), adjointOf(roots.zf))
  ).values as Float64Array;
  sinr.zf.forEach((value, user) => {
    for (let at = 2 * user; !(value > 0) && at < W.length; at += 2 * users) W[at] = W[at + 1] = 0;
  });
  return W;
}

/** W, antennas × users like H. Each column has unit norm, or is zero. */
export function beamsOf(
  kind: (typeof BEAMS)[number],
  H: Float32Array,
  users: number,
): Float32Array {
  const W = kind === 'mrc' ? H : zeroForcing(H, H.length / (2 * users), users);
  const beams = new Float32Array(H.length);
  for (let first = 0; first < 2 * users; first += 2) {
    let power = 0;
    for (let at = first; at < W.length; at += 2 * users) power += W[at] ** 2 + W[at + 1] ** 2;
    const scale = power > 0 ? 1 / Math.sqrt(power) : 0;
    for (let at = first; at < W.length; at += 2 * users) {
      beams[at] = scale * W[at];
      beams[at + 1] = scale * W[at + 1];
    }
  }
  return beams;
}

/** L, users × users, such that L·Lᴴ = WᴴW. It turns white noise into that of the beams. */
export function noiseFactorOf(W: Float32Array, users: number): Float32Array {
  const { gram } = workspace();
  gram.load(W, W.length / (2 * users), users);
  const served = [...Array(users).keys()].filter((user) => gram.power(user) > 0);
  gram.factor(served, 1 + RIDGE, 1);
  const factor = new Float32Array(2 * users * users);
  served.forEach((row, i) =>
    served.forEach((column, j) => {
      factor[2 * (row * users + column)] = gram.firstFactor(j, i, 0);
      factor[2 * (row * users + column) + 1] = -gram.firstFactor(j, i, 1);
    }),
  );
  return factor;
}
