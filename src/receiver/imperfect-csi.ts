import type { ComplexRows } from '../kernel/product.js';
import { combinersOf } from './combiners.js';
import { type Channel, type PerCombiner, perCombiner } from './types.js';
import { workspace } from './workspace.js';

function adjointOf({ values, rows, columns }: ComplexRows): ComplexRows {
  const out = new Float64Array(values.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      out[2 * (column * rows + row)] = values[at++];
      out[2 * (column * rows + row) + 1] = -values[at++];
    }
  }
  return { values: out, rows: columns, columns: rows };
}

/** Eq. 26 on one subcarrier, for combiners that take `estimate` for the true H. */
export function imperfectCsiSinr(
  channel: Channel,
  estimate: Float32Array,
): PerCombiner<Float64Array> {
  const { H, antennas, users, noiseVariance } = channel;
  const { multiplier } = workspace();
  const believed = combinersOf({ H: estimate, antennas, users, noiseVariance });
  const known = { values: estimate, rows: antennas, columns: users };
  const matched = multiplier.double(known, { values: H, rows: antennas, columns: users }, true);
  return perCombiner((combiner) => {
    const root = combiner === 'mrc' ? undefined : believed.roots[combiner];
    const inverse = root && multiplier.double(root, adjointOf(root));
    const V = (inverse ? multiplier.double(known, inverse) : known).values;
    const gains = (inverse ? multiplier.double(inverse, matched) : matched).values;
    const norms = new Float64Array(users);
    for (let at = 0; at < V.length;) {
      for (let k = 0; k < users; k++, at += 2) norms[k] += V[at] * V[at] + V[at + 1] * V[at + 1];
    }
    return norms.map((norm, k) => {
      if (believed.sinr[combiner][k] === 0 || norm === 0) return 0;
      let [signal, interference] = [0, 0];
      for (let j = 0, at = 2 * k * users; j < users; j++, at += 2) {
        const power = gains[at] * gains[at] + gains[at + 1] * gains[at + 1];
        if (j === k) signal = power;
        else interference += power;
      }
      return signal / (interference + noiseVariance * norm);
    });
  });
}
