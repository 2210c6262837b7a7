import { adjointOf, type ComplexRows } from '../kernel/product.js';
import { combinersOf } from './combiners.js';
import { interferenceOf, roundingOf } from './interference.js';
import { type Channel, type PerCombiner, perCombiner } from './types.js';
import { workspace } from './workspace.js';

/** Eq. 26 on one subcarrier, for combiners that take `estimate` for the true H. */
export function imperfectCsiSinr(
  channel: Channel,
  estimate: Float32Array,
): PerCombiner<Float64Array> {
  const { H, antennas, users, noiseVariance } = channel;
  const { multiplier } = workspace();
  const believed = combinersOf({ H: estimate, antennas, users, noiseVariance });
  const known = { values: estimate, rows: antennas, columns: users };
  const truth = { values: H, rows: antennas, columns: users };
  if (believed.weights) {
    const covariance = multiplier.double(truth, adjointOf(truth));
    const rounding = roundingOf(realProducts(truth, truth));
    return perCombiner((combiner) => {
      const served = believed.sinr[combiner];
      if (served.every((sinr) => sinr === 0)) return served;
      const V = combiner === 'mrc' ? known : believed.weights[combiner]();
      const received = realProducts(V, multiplier.double(covariance, V));
      return realProducts(V, V).map((norm, k) => {
        if (served[k] === 0 || norm === 0) return 0;
        const signal = ownGain(V, truth, k);
        const others = interferenceOf(channel, V.values, k, norm, received[k] - signal, rounding);
        return signal / (others + noiseVariance * norm);
      });
    });
  }
  const matched = multiplier.double(known, truth, true);
  return perCombiner((combiner) => {
    const root = combiner === 'mrc' ? undefined : believed.roots[combiner];
    const inverse = root && multiplier.double(root, adjointOf(root));
    const V = inverse ? multiplier.double(known, inverse) : known;
    const gains = (inverse ? multiplier.double(inverse, matched) : matched).values;
    return realProducts(V, V).map((norm, k) => {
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

/** Re(aᴴb) for each column of A and the same column of B. */
function realProducts(
  { values: a, columns }: ComplexRows,
  { values: b }: ComplexRows,
): Float64Array {
  const sums = new Float64Array(columns);
  for (let at = 0; at < a.length;) {
    for (let k = 0; k < columns; k++, at += 2) sums[k] += a[at] * b[at] + a[at + 1] * b[at + 1];
  }
  return sums;
}

/** |vᴴh|² for one user. */
function ownGain(
  { values: v, columns }: ComplexRows,
  { values: h }: ComplexRows,
  user: number,
): number {
  let re = 0;
  let im = 0;
  for (let at = 2 * user; at < v.length; at += 2 * columns) {
    re += v[at] * h[at] + v[at + 1] * h[at + 1];
    im += v[at] * h[at + 1] - v[at + 1] * h[at];
  }
  return re * re + im * im;
}
