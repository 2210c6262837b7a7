import { InputError, wholeNumber } from '../errors.js';
import { GramMatrix } from '../kernel/gram-matrix.js';
import { Kernel } from '../kernel/kernel.js';
import { SingularSolver } from '../kernel/singular.js';
import { LIMITS } from '../scenario/limits.js';
import {
  conditionFromChannel,
  conditionOf,
  mmseFromChannel,
  NULL_POWER,
  zeroForceDeficient,
} from './degenerate.js';
import { type Channel, type MeasureOptions, type Metrics, perCombiner } from './types.js';

/** The relative error tolerated before the slow path takes over; 0.01 dB is 2.3·10⁻³. */
const TOLERATED_ERROR = 2e-4;
/** −100 dB, below which no accuracy is promised. */
const LOWEST_ACCURATE_SINR = 1e-10;

let workspace: { gram: GramMatrix; solver: SingularSolver } | undefined;

/** Per-user SINR, sum SE and rank for MRC, ZF and MMSE, in float64, for any complex64 H. */
export function computeMetrics(channel: Channel, options: MeasureOptions = {}): Metrics {
  checkChannel(channel);
  const { H, antennas, users, noiseVariance, pilotFraction = 0 } = channel;
  if (!workspace) {
    const kernel = new Kernel();
    workspace = { gram: new GramMatrix(kernel), solver: new SingularSolver(kernel) };
  }
  const { gram, solver } = workspace;
  gram.load(H, antennas, users);

  // A zero column is an outage: its SINR stays 0 and the others are served without it.
  const served: number[] = [];
  const powers: number[] = [];
  for (let user = 0; user < users; user++) {
    const power = gram.power(user);
    if (!Number.isFinite(power)) throw nonFiniteEntry(channel);
    if (power === 0) continue;
    served.push(user);
    powers.push(power);
  }

  gram.factor(served, 1, noiseVariance);
  const inverse = gram.inverseDiagonals();

  // With unit columns the inverse's trace is at least 1/λ_min, so a small one proves full rank.
  const trace = powers.reduce((sum, power, i) => sum + power * inverse.first[i], 0);
  const clearlyFullRank = trace < 0.5 / NULL_POWER;
  let conditionNumber: number | undefined;
  if (options.condition) {
    conditionNumber =
      clearlyFullRank && served.length > 0
        ? conditionOf(solver.values(gram.firstFactor, served.length, served.length))
        : conditionFromChannel(solver, channel, served);
  }
  const { rank, residuals } = clearlyFullRank
    ? { rank: served.length, residuals: inverse.first.map((entry) => 1 / entry) }
    : zeroForceDeficient(solver, gram, served, powers);
  const mmse =
    mmseFromInverse(inverse.second, powers, noiseVariance) ??
    mmseFromChannel(solver, channel, served, powers);

  const values = new Float64Array(3 * users);
  const sinr = {
    mrc: values.subarray(0, users),
    zf: values.subarray(users, 2 * users),
    mmse: values.subarray(2 * users),
  };
  served.forEach((user, i) => {
    const mrc = powers[i] / (gram.crossPower(user) / powers[i] + noiseVariance); // eq. 28
    sinr.mrc[user] = mrc;
    sinr.zf[user] = residuals[i] / noiseVariance; // eq. 30
    // MMSE lies between MRC and a lone user's SNR, which bounds it where rounding swamps it.
    sinr.mmse[user] = Math.max(mrc, Math.min(mmse[i], powers[i] / noiseVariance));
  });
  const se = perCombiner((combiner) => (1 - pilotFraction) * sumRate(sinr[combiner]));
  return options.condition ? { sinr, se, rank, conditionNumber } : { sinr, se, rank };
}

/** Eq. 32 from the diagonal of (HᴴH + σ²I)⁻¹, unless rounding in HᴴH may have spoiled it. */
function mmseFromInverse(
  diagonal: number[],
  powers: number[],
  noise: number,
): number[] | undefined {
  const trace = powers.reduce((sum, power, i) => sum + (power + noise) * diagonal[i], 0);
  const sinr = diagonal.map((entry) => 1 / (noise * entry) - 1);
  const error = Number.EPSILON * trace;
  const accurate = (value: number, i: number): boolean =>
    error * Math.min(1, powers[i] / noise) * (1 + 1 / Math.max(value, LOWEST_ACCURATE_SINR)) <
    TOLERATED_ERROR;
  return sinr.every(accurate) ? sinr : undefined;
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

function checkChannel({ H, antennas, users, noiseVariance, pilotFraction = 0 }: Channel): void {
  wholeNumber('antennas', antennas, 1, LIMITS.antennas);
  wholeNumber('users', users, 1, LIMITS.users);
  wholeNumber('antennas × users', antennas * users, 1, LIMITS.channelEntries);
  if (!(H instanceof Float32Array) || H.length !== 2 * antennas * users) {
    throw new InputError(
      `H must be a Float32Array of 2 × ${antennas} antennas × ${users} users = ` +
        `${2 * antennas * users} numbers`,
    );
  }
  if (!(noiseVariance >= 1e-100 && noiseVariance <= 1e100)) {
    throw new InputError(`noiseVariance must be from 1e-100 to 1e100, not ${noiseVariance}`);
  }
  if (!(pilotFraction >= 0 && pilotFraction <= 1)) {
    throw new InputError(`pilotFraction must be from 0 to 1, not ${pilotFraction}`);
  }
}

function nonFiniteEntry({ H, users }: Channel): InputError {
  const at = H.findIndex((value) => !Number.isFinite(value));
  const entry = Math.floor(at / 2);
  return new InputError(
    `H holds ${H[at]} at antenna ${Math.floor(entry / users)}, user ${entry % users}`,
  );
}
