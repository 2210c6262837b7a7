import { adjointOf, type ComplexRows } from '../kernel/product.js';
import { combinersOf } from './combiners.js';
import { interferenceOf, roundingOf, TOLERATED_ERROR } from './interference.js';
import { type Channel, type Combiner, type PerCombiner, perCombiner } from './types.js';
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
  // Column k has what user k's combiner makes of each user. H goes on the left, where zeros cost nothing.
  const matched = multiplier.double(truth, known, true);
  const sinrOf = (
    gains: ComplexRows,
    norms: ArrayLike<number>,
    combiner: Combiner,
  ): Float64Array => {
    const [sinr, served] = [interferenceIn(gains), believed.sinr[combiner]];
    for (let k = 0, at = 0; k < users; k++, at += 2 * (users + 1)) {
      const signal = gains.values[at] ** 2 + gains.values[at + 1] ** 2;
      sinr[k] =
        served[k] === 0 || norms[k] === 0 ? 0 : signal / (sinr[k] + noiseVariance * norms[k]);
    }
    return sinr;
  };
  return perCombiner((combiner) => {
    if (combiner === 'mrc') return sinrOf(matched, believed.powers, combiner);
    const root = believed.roots[combiner];
    const inverse = multiplier.double(root, adjointOf(root));
    let norms = normsFromInverse(inverse, believed.powers, combiner === 'zf' ? 0 : noiseVariance);
    if (!norms) {
      const V = multiplier.double(known, inverse);
      norms = realProducts(V, V);
    }
    return sinrOf(multiplier.double(matched, inverse), norms, combiner);
  });
}

/** The squared norm of each column of a square matrix, without the diagonal. */
function interferenceIn({ values, columns }: ComplexRows): Float64Array {
  const sums = new Float64Array(columns);
  for (let k = 0; k < columns; k++) {
    let sum = 0;
    for (let j = 0, at = 2 * k; j < columns; j++, at += 2 * columns)
      if (j !== k) sum += values[at] * values[at] + values[at + 1] * values[at + 1];
    sums[k] = sum;
  }
  return sums;
}

/**
 * With A = (ĤᴴĤ + shift·I)⁻¹, the squared norms of the columns of Ĥ·A are the diagonal of A − shift·A².
 * It is undefined if rounding may have spoiled that for some user.
 */
function normsFromInverse(
  inverse: ComplexRows,
  powers: ArrayLike<number>,
  shift: number,
): Float64Array | undefined {
  const { values, columns } = inverse;
  const diagonal = (k: number): number => values[2 * k * (columns + 1)];
  let rounding = 0;
  for (let k = 0; k < columns; k++) rounding += Number.EPSILON * (powers[k] + shift) * diagonal(k);
  const norms = shift === 0 ? new Float64Array(columns) : realProducts(inverse, inverse);
  for (let k = 0; k < columns; k++) {
    norms[k] = diagonal(k) - shift * norms[k];
    if (!(rounding * diagonal(k) <= TOLERATED_ERROR * norms[k])) return undefined;
  }
  return norms;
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
