// The built-in receivers at work on samples, in float64, for one subcarrier.
import type { Rows } from '../../kernel/product.js';
import { loadedDirections, NULL_POWER, scaledDirections, type Directions } from '../degenerate.js';
import { isWellConditioned, narrowbandMetrics } from '../narrowband.js';
import { type Channel, type PerCombiner, perCombiner } from '../types.js';
import { workspace } from '../workspace.js';

/** The least-squares estimate of H from orthogonal pilots P of unit modulus: Y·Pᴴ/τ. */
export function estimateChannel(received: Rows, pilots: Rows): Float32Array {
  const { rows: users, columns: length } = pilots;
  const values = new Float64Array(pilots.values.length);
  for (let user = 0, at = 0; user < users; user++) {
    for (let t = 0; t < length; t++) {
      values[2 * (t * users + user)] = pilots.values[at++] / length;
      values[2 * (t * users + user) + 1] = -pilots.values[at++] / length;
    }
  }
  return new Float32Array(
    workspace().multiplier.double(received, { values, rows: length, columns: users }).values,
  );
}

/**
 * Estimates of x, users × samples. Each combiner is scaled to a gain of 1 for its own user, so its
 * mean squared error is 1/SINR. A user whose SINR is 0 gets estimates of 0.
 */
export function equalize(channel: Channel, y: Rows): PerCombiner<Float64Array> {
  const { H, antennas, users, noiseVariance } = channel;
  const { gram, solver, multiplier } = workspace();
  // This also leaves the Gram matrix of H in `gram`.
  const { sinr } = narrowbandMetrics(channel, {});
  const served = Array.from({ length: users }, (_, user) => user).filter(
    (user) => gram.power(user) > 0,
  );
  gram.factor(served, 1, noiseVariance);
  gram.invert(true);
  const root = (matrix: 0 | 1, shift: number): Rows | undefined =>
    isWellConditioned(gram, served, matrix, shift)
      ? rootOf(users, served, (i, j, part) => gram.inverseRoot(matrix, i, j, part))
      : undefined;
  const quick = { zf: root(0, 0), mmse: root(1, noiseVariance) };
  const careful = ({ spectrum, norms, eigenvalues }: Directions, least: number): Rows =>
    rootOf(users, served, (i, j, part) =>
      eigenvalues[j] < least
        ? 0
        : spectrum.vector(i, j, part) / (norms[i] * Math.sqrt(eigenvalues[j])),
    );
  const roots = {
    zf: quick.zf ?? careful(scaledDirections(solver, gram, served), NULL_POWER),
    mmse: quick.mmse ?? careful(loadedDirections(solver, gram, channel, served), 0),
  };

  const matched = multiplier.double({ values: H, rows: antennas, columns: users }, y, true);
  return perCombiner((combiner) => {
    const { values } =
      combiner === 'mrc'
        ? matched
        : multiplier.double(roots[combiner], multiplier.double(roots[combiner], matched, true));
    const estimates = new Float64Array(values.length);
    for (const user of served) {
      const ratio = sinr[combiner][user];
      const gain = { mrc: gram.power(user), zf: 1, mmse: ratio / (1 + ratio) }[combiner];
      if (ratio === 0) continue;
      for (let at = 2 * user * y.columns; at < 2 * (user + 1) * y.columns; at++)
        estimates[at] = values[at] / gain;
    }
    return estimates;
  });
}

/** T such that T·Tᴴ is the inverse of the served users' Gram matrix, with zero rows for the others. */
function rootOf(
  users: number,
  served: number[],
  entry: (i: number, j: number, part: 0 | 1) => number,
): Rows {
  const columns = served.length;
  const values = new Float64Array(2 * users * columns);
  served.forEach((user, i) => {
    for (let j = 0, at = 2 * user * columns; j < columns; j++) {
      values[at++] = entry(i, j, 0);
      values[at++] = entry(i, j, 1);
    }
  });
  return { values, rows: users, columns };
}
