// The built-in receivers at work on samples, in float64, for one subcarrier.
import type { ComplexRows } from '../kernel/product.js';
import { combinersOf } from '../receiver/combiners.js';
import { type Channel, type PerCombiner, perCombiner } from '../receiver/types.js';
import { workspace } from '../receiver/workspace.js';

/** The least-squares estimate of H from orthogonal pilots P of unit modulus: Y·Pᴴ/τ. */
export function estimateChannel(received: ComplexRows, pilots: ComplexRows): Float32Array {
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
export function equalize(channel: Channel, y: ComplexRows): PerCombiner<Float64Array> {
  const { H, antennas, users } = channel;
  const { multiplier } = workspace();
  const { sinr, powers, roots, weights } = combinersOf(channel);
  const matched = multiplier.double({ values: H, rows: antennas, columns: users }, y, true);
  return perCombiner((combiner) => {
    const { values } =
      combiner === 'mrc'
        ? matched
        : weights
          ? multiplier.double(weights[combiner](), y, true)
          : multiplier.double(roots[combiner], multiplier.double(roots[combiner], matched, true));
    const estimates = new Float64Array(values.length);
    for (let user = 0; user < users; user++) {
      const ratio = sinr[combiner][user];
      const gain = { mrc: powers[user], zf: 1, mmse: ratio / (1 + ratio) }[combiner];
      if (ratio === 0) continue;
      for (let at = 2 * user * y.columns; at < 2 * (user + 1) * y.columns; at++)
        estimates[at] = values[at] / gain;
    }
    return estimates;
  });
}
