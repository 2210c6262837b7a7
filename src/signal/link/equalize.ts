// The built-in receivers at work on samples, in float64, for one subcarrier.
import type { ComplexRows } from '../../kernel/product.js';
import { combinersOf } from '../../receiver/combiners.js';
import { type Channel, type PerCombiner, perCombiner } from '../../receiver/types.js';
import { workspace } from '../../receiver/workspace.js';
import { PIECE_ENTRIES } from './block.js';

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

/** aᴴ·y, some columns at a time. */
function adjointTimes(a: ComplexRows, y: ComplexRows): ComplexRows {
  const { multiplier } = workspace();
  const { rows, columns } = y;
  const step = Math.ceil(PIECE_ENTRIES / rows);
  if (columns <= step) return multiplier.double(a, y, true);
  const values = new Float64Array(2 * a.columns * columns);
  const piece = new Float64Array(2 * rows * step);
  for (let first = 0; first < columns; first += step) {
    const width = Math.min(step, columns - first);
    for (let row = 0, at = 2 * first; row < rows; row++, at += 2 * columns)
      piece.set(y.values.subarray(at, at + 2 * width), 2 * row * width);
    const part = { values: piece.subarray(0, 2 * rows * width), rows, columns: width };
    const product = multiplier.double(a, part, true).values;
    for (let row = 0, at = 2 * first; row < a.columns; row++, at += 2 * columns)
      values.set(product.subarray(2 * row * width, 2 * (row + 1) * width), at);
  }
  return { values, rows: a.columns, columns };
}

/**
 * Estimates of x, users × samples. Each combiner is scaled to a gain of 1 for its own user, so its
 * mean squared error is 1/SINR. A user whose SINR is 0 gets estimates of 0.
 */
export function equalize(channel: Channel, y: ComplexRows): PerCombiner<Float64Array> {
  const { H, antennas, users } = channel;
  const { multiplier } = workspace();
  const { sinr, powers, roots, weights } = combinersOf(channel);
  const matched = adjointTimes({ values: H, rows: antennas, columns: users }, y);
  return perCombiner((combiner) => {
    const { values } =
      combiner === 'mrc'
        ? matched
        : weights
          ? adjointTimes(weights[combiner](), y)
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
