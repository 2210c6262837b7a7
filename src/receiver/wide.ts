// Channels with more users than antennas, at a cost of users × antennas². One subcarrier at a time.
import type { ComplexRows } from '../kernel/product.js';
import type { Entries } from '../kernel/svd.js';
import { nonFiniteEntry } from './finite.js';
import { boundedMmse, conditionFromChannel, conditionOf, NULL_POWER } from './ill-conditioned.js';
import { interferenceOf, roundingOf } from './interference.js';
import { mmseByReflections } from './reflections.js';
import type { Channel, Metrics, Solution } from './types.js';
import { workspace } from './workspace.js';

/** The bound on the relative error up to which results are taken from H·Hᴴ. */
const TOLERATED_ERROR = 1e-7;

export interface WideReceivers extends Pick<Metrics, 'sinr' | 'rank'> {
  /** Each user's ‖h‖². */
  readonly powers: Float64Array;
  readonly conditionNumber: () => number;
  readonly weights: Readonly<Record<'zf' | 'mmse', Solution['weights']>>;
}

/** X·Xᴴ = U·diag(eigenvalues)·Uᴴ, and the columns of X in that basis, Uᴴ·X. */
interface Directions {
  readonly U: ComplexRows;
  readonly eigenvalues: Float64Array;
  readonly coordinates: ComplexRows;
}

export function isWide({ antennas, users }: Channel): boolean {
  return users > antennas;
}

export function wideReceivers(channel: Channel): WideReceivers {
  const { H, antennas, users, noiseVariance } = channel;
  const { gram, solver } = workspace();
  const powers = new Float64Array(users);
  gram.loadTransposed(H, antennas, users, powers);
  const rounding = roundingOf(powers);
  if (!Number.isFinite(rounding)) throw nonFiniteEntry(channel);

  const { values: eigenvalues, vector } = solver.spectrum(gram.entry, antennas, antennas);
  const directions = directionsOf(
    { values: H, rows: antennas, columns: users },
    eigenvalues,
    vector,
  );
  const least = Math.min(...eigenvalues);
  // hᴴ·f(H·Hᴴ)·h for every user. With f(λ) = 1/(λ + σ²) it is SINR/(1 + SINR) of MMSE.
  const [received, leverages, fractions] = quadraticForms(directions, [
    (value) => value,
    (value) => 1 / value,
    (value) => 1 / (value + noiseVariance),
  ]);

  const zf = spanSurvivesAnyLoss(powers, leverages, least, rounding)
    ? {
        rank: antennas,
        sinr: new Float64Array(users),
        weights: () => ({ values: new Float64Array(H.length), rows: antennas, columns: users }),
      }
    : zeroForce(channel, powers);
  const mmse: Solution =
    rounding < TOLERATED_ERROR * (least + noiseVariance) * (1 - largestOf(fractions))
      ? {
          sinr: fractions.map((fraction) => fraction / (1 - fraction)),
          weights: () => weightsOf(directions, (i) => 1 / (eigenvalues[i] + noiseVariance)),
        }
      : mmseByReflections(channel, powers);

  const mrc = new Float64Array(users);
  for (let user = 0; user < users; user++) {
    const power = powers[user];
    if (power > 0) {
      const others = received[user] - power * power;
      const interference = interferenceOf(channel, H, user, power, others, rounding);
      mrc[user] = power / (interference / power + noiseVariance); // eq. 28
    }
    mmse.sinr[user] = boundedMmse(mmse.sinr[user], mrc[user], power / noiseVariance);
  }
  return {
    sinr: { mrc, zf: zf.sinr, mmse: mmse.sinr },
    rank: zf.rank,
    powers,
    weights: { zf: zf.weights, mmse: mmse.weights },
    conditionNumber() {
      if (rounding < TOLERATED_ERROR * least) return Math.sqrt(conditionOf(eigenvalues));
      const served = [...powers.keys()].filter((user) => powers[user] > 0);
      return conditionFromChannel(solver, channel, served);
    },
  };
}

/**
 * True proves that the rank is full and that ZF serves nobody. Without a user of leverage ℓ, H·Hᴴ
 * keeps at least 1 − ℓ of its least eigenvalue, and unit columns divide that by at most the top power.
 */
function spanSurvivesAnyLoss(
  powers: Float64Array,
  leverages: Float64Array,
  least: number,
  rounding: number,
): boolean {
  return (1 - largestOf(leverages)) * least - rounding > 2 * NULL_POWER * largestOf(powers);
}

/** The rank and eq. 30, from the singular values of A, which is H with unit columns. */
function zeroForce(channel: Channel, powers: Float64Array): Solution & { rank: number } {
  const { H, antennas, users, noiseVariance } = channel;
  const scales = powers.map((power) => power && 1 / Math.sqrt(power));
  const A = new Float64Array(H.length);
  for (let at = 0; at < A.length;) {
    for (let user = 0; user < users; user++, at += 2) {
      A[at] = H[at] * scales[user];
      A[at + 1] = H[at + 1] * scales[user];
    }
  }
  const adjoint: Entries = (user, antenna, part) =>
    (1 - 2 * part) * A[2 * (antenna * users + user) + part];
  const { values, vector } = workspace().solver.spectrum(adjoint, users, antennas);
  const eigenvalues = values.map((value) => value * value);
  const directions = directionsOf(
    { values: A, rows: antennas, columns: users },
    eigenvalues,
    vector,
  );
  const inverse = (value: number): number => (value < NULL_POWER ? 0 : 1 / value);
  // This is the test of `zeroForceDeficient`, as τ·[(AᴴA − τI)⁻¹]_kk = aᴴ(A·Aᴴ − τI)⁻¹a − 1.
  const [shifted, pseudoInverse] = quadraticForms(directions, [
    (value) => 1 / (value - NULL_POWER),
    (value) => inverse(value) ** 2,
  ]);
  const sinr = powers.map((power, user) =>
    shifted[user] > 1 ? power / pseudoInverse[user] / noiseVariance : 0,
  );
  return {
    rank: eigenvalues.filter((value) => value >= NULL_POWER).length,
    sinr,
    weights: () => weightsOf(directions, (i, user) => inverse(eigenvalues[i]) * scales[user]),
  };
}

function directionsOf(X: ComplexRows, eigenvalues: Float64Array, vector: Entries): Directions {
  const { rows } = X;
  const values = new Float64Array(2 * rows * rows);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let i = 0; i < rows; i++) {
      values[at++] = vector(row, i, 0);
      values[at++] = vector(row, i, 1);
    }
  }
  const U = { values, rows, columns: rows };
  return { U, eigenvalues, coordinates: workspace().multiplier.double(U, X, true) };
}

/** For each function f, xᴴ·f(X·Xᴴ)·x for every column x. */
function quadraticForms(
  { eigenvalues, coordinates: { values, columns } }: Directions,
  functions: ((eigenvalue: number) => number)[],
): Float64Array[] {
  return functions.map((f) => {
    const sums = new Float64Array(columns);
    for (let i = 0, at = 0; i < eigenvalues.length; i++) {
      const factor = f(eigenvalues[i]);
      for (let column = 0; column < columns; column++, at += 2)
        sums[column] += factor * (values[at] * values[at] + values[at + 1] * values[at + 1]);
    }
    return sums;
  });
}

/** U times the coordinates, each multiplied by its factor. */
function weightsOf(
  { U, coordinates }: Directions,
  factor: (i: number, user: number) => number,
): ComplexRows {
  const { rows, columns } = coordinates;
  const values = coordinates.values.slice();
  for (let i = 0, at = 0; i < rows; i++) {
    for (let user = 0; user < columns; user++) {
      const scale = factor(i, user);
      values[at++] *= scale;
      values[at++] *= scale;
    }
  }
  return workspace().multiplier.double(U, { values, rows, columns });
}

/** NaN if any value is. */
function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  return largest;
}
