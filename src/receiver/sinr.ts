import type { GramMatrix } from '../kernel/gram-matrix.js';
import { nonFiniteEntry } from './finite.js';
import {
  boundedMmse,
  conditionFromChannel,
  conditionOf,
  mmseFromChannel,
  NULL_POWER,
  zeroForceDeficient,
} from './ill-conditioned.js';
import { type Channel, type MeasureOptions, type Metrics, perCombiner } from './types.js';
import { isWide, wideReceivers } from './more-users-than-antennas.js';
import { workspace } from './workspace.js';

/** The relative error tolerated before the slow path takes over; 0.01 dB is 2.3·10⁻³. */
const TOLERATED_ERROR = 2e-4;
/** −100 dB, below which no accuracy is promised. */
const MIN_ACCURATE_SINR = 1e-10;
/** Up to here the eigenvalues give the condition number to about seven digits. */
const MAX_EIGENVALUE_RATIO = 1e9;

/** The metrics of one matrix, from the Gram matrix of its smaller side. */
export function narrowbandMetrics(channel: Channel, options: MeasureOptions): Metrics {
  if (!isWide(channel)) return tallMetrics(channel, options);
  const { sinr, rank, conditionNumber } = wideReceivers(channel);
  const se = spectralEfficiency(sinr, channel);
  return { sinr, se, rank, ...(options.condition && { conditionNumber: conditionNumber() }) };
}

/** It leaves the Gram matrix in the workspace, and with `roots` the roots of both its inverses. */
export function tallMetrics(channel: Channel, options: MeasureOptions, roots = false): Metrics {
  const { H, antennas, users, noiseVariance } = channel;
  const { gram, solver } = workspace();
  gram.load(H, antennas, users);

  // A zero column is an outage: its SINR stays 0 and the others are served without it.
  const served = new Array<number>(users);
  let count = 0;
  for (let user = 0; user < users; user++) {
    if (!Number.isFinite(gram.power(user))) throw nonFiniteEntry(channel);
    if (gram.power(user) > 0) served[count++] = user;
  }
  served.length = count;
  gram.factor(served, 1, noiseVariance);
  gram.invert(roots);

  const clearlyFullRank = isWellConditioned(gram, served, 0, 0);
  let conditionNumber: number | undefined;
  if (options.condition) {
    conditionNumber =
      clearlyFullRank && count > 0
        ? (conditionFromGram(gram, served) ??
          conditionOf(solver.values(gram.firstFactor, count, count)))
        : conditionFromChannel(solver, channel, served);
  }
  const deficient = clearlyFullRank ? undefined : zeroForceDeficient(solver, gram, served);
  const rank = deficient?.rank ?? count;
  const careful = mmseIsAccurate(gram, served, noiseVariance)
    ? undefined
    : mmseFromChannel(solver, gram, channel, served);

  const values = new Float64Array(3 * users);
  for (let i = 0; i < count; i++) {
    const user = served[i];
    const power = gram.power(user);
    const mrc = power / (gram.crossPower(user) / power + noiseVariance); // eq. 28
    const residual = deficient ? deficient.residuals[i] : 1 / gram.inverseDiagonal(0, i);
    const mmse = careful ? careful[i] : mmseFromInverse(gram, i, noiseVariance);
    values[user] = mrc;
    values[users + user] = residual / noiseVariance; // eq. 30
    values[2 * users + user] = boundedMmse(mmse, mrc, power / noiseVariance);
  }
  const sinr = {
    mrc: values.subarray(0, users),
    zf: values.subarray(users, 2 * users),
    mmse: values.subarray(2 * users),
  };
  const se = spectralEfficiency(sinr, channel);
  return options.condition ? { sinr, se, rank, conditionNumber } : { sinr, se, rank };
}

/** Eq. 33 from the eigenvalues of HᴴH, unless the least would have too few digits. */
function conditionFromGram(gram: GramMatrix, served: number[]): number | undefined {
  let [power, inverse] = [0, 0];
  for (let i = 0; i < served.length; i++) {
    power = Math.max(power, gram.power(served[i]));
    inverse = Math.max(inverse, gram.inverseDiagonal(0, i));
  }
  // Their ratio is at least the product of these, and mostly several times it. This spares most of the attempts that would fail.
  if (10 * power * inverse > MAX_EIGENVALUE_RATIO) return undefined;
  const [least, greatest] = gram.extremeEigenvalues();
  return greatest < MAX_EIGENVALUE_RATIO * least ? Math.sqrt(greatest / least) : undefined;
}

/** Eq. 27. */
export function spectralEfficiency(
  sinr: Metrics['sinr'],
  { pilotFraction = 0 }: Channel,
): Metrics['se'] {
  return perCombiner((combiner) => (1 - pilotFraction) * sumRate(sinr[combiner]));
}

/** With unit columns the inverse's trace is at least 1/λ_min, so a small one proves full rank. */
export function isWellConditioned(
  gram: GramMatrix,
  served: number[],
  matrix: 0 | 1,
  shift: number,
): boolean {
  return scaledTrace(gram, served, matrix, shift) < 0.5 / NULL_POWER;
}

/** The trace of the inverse of HᴴH + shift·I, once that is scaled to a unit diagonal. */
function scaledTrace(gram: GramMatrix, served: number[], matrix: 0 | 1, shift: number): number {
  let trace = 0;
  for (let i = 0; i < served.length; i++)
    trace += (gram.power(served[i]) + shift) * gram.inverseDiagonal(matrix, i);
  return trace;
}

/** Eq. 32 from the diagonal of (HᴴH + σ²I)⁻¹. */
function mmseFromInverse(gram: GramMatrix, position: number, noise: number): number {
  return 1 / (noise * gram.inverseDiagonal(1, position)) - 1;
}

/** False if rounding in HᴴH may have spoiled `mmseFromInverse` for some user. */
function mmseIsAccurate(gram: GramMatrix, served: number[], noise: number): boolean {
  const error = Number.EPSILON * scaledTrace(gram, served, 1, noise);
  for (let i = 0; i < served.length; i++) {
    const sinr = Math.max(mmseFromInverse(gram, i, noise), MIN_ACCURATE_SINR);
    const reach = Math.min(1, gram.power(served[i]) / noise);
    if (!(error * reach * (1 + 1 / sinr) < TOLERATED_ERROR)) return false;
  }
  return true;
}

/** Σ log₂(1 + SINR). Terms that lose nothing by it are multiplied, to share one logarithm. */
function sumRate(sinr: Float64Array): number {
  let nats = 0;
  let product = 1;
  for (let user = 0; user < sinr.length; user++) {
    const value = sinr[user];
    if (value > 0.01 && product * (1 + value) < 1e300) product *= 1 + value;
    else nats += Math.log1p(value);
  }
  return (nats + Math.log(product)) / Math.LN2;
}
