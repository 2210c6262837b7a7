// Channels with more users than antennas, at a cost of users × antennas². One subcarrier at a time.
import { adjointOf, type ComplexRows } from '../kernel/product.js';
import type { Entries } from '../kernel/svd.js';
import { nonFiniteEntry } from './finite.js';
import { boundedMmse, conditionFromChannel, conditionOf, NULL_POWER } from './ill-conditioned.js';
import { interferenceOf, roundingOf } from './interference.js';
import { mmseByReflections } from './qr-mmse.js';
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

/** A matrix X, and the eigenvectors U of X·Xᴴ. */
interface Directions {
  readonly X: ComplexRows;
  readonly U: ComplexRows;
}

type Factor = (direction: number, column: number) => number;

export function isWide({ antennas, users }: Channel): boolean {
  return users > antennas;
}

export function wideReceivers(channel: Channel): WideReceivers {
  const { H, antennas, users, noiseVariance } = channel;
  const { gram, solver } = workspace();
  const powers = gram.loadTransposed(H, antennas, users);
  const rounding = roundingOf(powers);
  if (!Number.isFinite(rounding)) throw nonFiniteEntry(channel);

  const { values: eigenvalues, vector } = solver.spectrum(gram.entry, antennas, antennas);
  const directions = directionsOf({ values: H, rows: antennas, columns: users }, vector);
  const least = Math.min(...eigenvalues);
  const loadedInverse = (i: number): number => 1 / (eigenvalues[i] + noiseVariance);
  // hᴴ(H·Hᴴ + σ²I)⁻¹h is SINR/(1 + SINR) of MMSE.
  const [received, fractions] = gram.quadraticForms(
    gram.entry,
    matrixOf(directions.U, loadedInverse),
  );
  const fraction = largestOf(fractions);

  // Without one user, H·Hᴴ keeps at least this as its least eigenvalue, and unit columns divide it by
  // at most the top power. If the span survives the loss of any user, ZF serves nobody.
  const kept = least - fraction * (least + noiseVariance) - 2 * rounding;
  const zf =
    kept > 2 * NULL_POWER * largestOf(powers)
      ? {
          rank: antennas,
          sinr: new Float64Array(users),
          weights: () => ({ values: new Float64Array(H.length), rows: antennas, columns: users }),
        }
      : zeroForce(channel, powers);
  const mmse: Solution =
    rounding < TOLERATED_ERROR * (least + noiseVariance) * (1 - fraction)
      ? {
          sinr: fractions.map((value) => value / (1 - value)),
          weights: () => weightsOf(directions, loadedInverse),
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
  const directions = directionsOf({ values: A, rows: antennas, columns: users }, vector);
  const inverses = eigenvalues.map((value) => (value < NULL_POWER ? 0 : 1 / value));
  const along = coordinatesOf(directions).values;
  // This is the test of `zeroForceDeficient`, as τ·[(AᴴA − τI)⁻¹]_kk = aᴴ(A·Aᴴ − τI)⁻¹a − 1.
  const sinr = powers.map((power, user) => {
    let shifted = 0;
    let pseudoInverse = 0;
    for (let i = 0, at = 2 * user; i < antennas; i++, at += 2 * users) {
      const share = along[at] * along[at] + along[at + 1] * along[at + 1];
      shifted += share / (eigenvalues[i] - NULL_POWER);
      pseudoInverse += share * inverses[i] * inverses[i];
    }
    return shifted > 1 ? power / pseudoInverse / noiseVariance : 0;
  });
  return {
    rank: eigenvalues.filter((value) => value >= NULL_POWER).length,
    sinr,
    weights: () => weightsOf(directions, (i, user) => inverses[i] * scales[user]),
  };
}

function directionsOf(X: ComplexRows, vector: Entries): Directions {
  const { rows } = X;
  const values = new Float64Array(2 * rows * rows);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let i = 0; i < rows; i++) {
      values[at++] = vector(row, i, 0);
      values[at++] = vector(row, i, 1);
    }
  }
  return { X, U: { values, rows, columns: rows } };
}

function coordinatesOf({ X, U }: Directions): ComplexRows {
  return workspace().multiplier.double(U, X, true);
}

/** U·diag(eigenvalues)·Uᴴ. */
function matrixOf(U: ComplexRows, eigenvalue: (i: number) => number): Entries {
  const { values, columns } = combine(U, adjointOf(U), eigenvalue);
  return (row, column, part) => values[2 * (row * columns + column) + part];
}

function weightsOf(directions: Directions, factor: Factor): ComplexRows {
  return combine(directions.U, coordinatesOf(directions), factor);
}

/** U times the coordinates, once each of those is multiplied in place by its factor. */
function combine(U: ComplexRows, coordinates: ComplexRows, factor: Factor): ComplexRows {
  const { values, rows, columns } = coordinates;
  for (let i = 0, at = 0; i < rows; i++) {
    for (let column = 0; column < columns; column++) {
      const scale = factor(i, column);
      values[at++] *= scale;
      values[at++] *= scale;
    }
  }
  return workspace().multiplier.double(U, coordinates);
}

/** NaN if any value is. */
function largestOf(values: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  return largest;
}
