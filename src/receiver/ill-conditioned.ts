// The slow paths, for channels on which inverting the Gram matrix fails or loses digits. `served`
// lists the non-zero columns.
import type { GramMatrix } from '../kernel/gram-matrix.js';
import type { Entries, SvdSolver, Svd } from '../kernel/svd.js';
import type { Channel } from './types.js';

/** With unit columns, a direction whose squared singular value is below this is null. */
export const NULL_POWER = 1e-12;

/** Added to the unit diagonal so that a singular Gram matrix has a Cholesky factor, then removed. */
const RIDGE = 2 ** -26;

/** The eigenvalues and eigenvectors of a Gram matrix, once its columns are divided by `norms`. */
export interface Eigensystem {
  readonly spectrum: Svd;
  readonly norms: number[];
  readonly eigenvalues: number[];
}

/** Those of HᴴH. */
export function scaledEigensystem(
  solver: SvdSolver,
  gram: GramMatrix,
  served: number[],
): Eigensystem {
  gram.factor(served, 1 + RIDGE, 1);
  const norms = served.map((user) => Math.sqrt(gram.power(user)));
  const scaled: Entries = (row, column, part) =>
    gram.firstFactor(row, column, part) / norms[column];
  const spectrum = solver.spectrum(scaled, served.length, served.length);
  return {
    spectrum,
    norms,
    eigenvalues: Array.from(spectrum.values, (value) => value * value - RIDGE),
  };
}

/** Those of HᴴH + σ²I, from [H; σI], which never squares the condition number. */
export function regularizedEigensystem(
  solver: SvdSolver,
  gram: GramMatrix,
  channel: Channel,
  served: number[],
): Eigensystem {
  const { noiseVariance } = channel;
  const { rows, entries } = withoutZeros(channel, served);
  const norms = served.map((user) => Math.sqrt(gram.power(user) + noiseVariance));
  const sigma = Math.sqrt(noiseVariance);
  const stacked: Entries = (row, column, part) => {
    if (row < rows) return entries(row, column, part) / norms[column];
    return row - rows === column && part === 0 ? sigma / norms[column] : 0;
  };
  const spectrum = solver.spectrum(stacked, rows + served.length, served.length);
  return {
    spectrum,
    norms,
    eigenvalues: Array.from(spectrum.values, (value) => Math.max(value, Number.EPSILON) ** 2),
  };
}

/** The rank, and the power of each column that is left after projecting out the others. */
export function zeroForceDeficient(
  solver: SvdSolver,
  gram: GramMatrix,
  served: number[],
): { rank: number; residuals: number[] } {
  const powers = served.map((user) => gram.power(user));
  const { spectrum, eigenvalues } = scaledEigensystem(solver, gram, served);

  // For the scaled Gram matrix C and τ = NULL_POWER, [(C − τI)⁻¹]_kk is det(C without k − τI) over
  // det(C − τI). It is positive exactly when leaving k out lowers the rank: when k is outside the
  // span of the others.
  const residuals = powers.map((power, k) => {
    let shifted = 0;
    let pseudoInverse = 0;
    eigenvalues.forEach((eigenvalue, i) => {
      const share = spectrum.share(k, i);
      shifted += share / (eigenvalue - NULL_POWER);
      if (eigenvalue >= NULL_POWER) pseudoInverse += share / eigenvalue;
    });
    return shifted > 0 ? power / pseudoInverse : 0;
  });
  return { rank: eigenvalues.filter((value) => value >= NULL_POWER).length, residuals };
}

/** Eq. 32, without forming HᴴH. */
export function mmseFromChannel(
  solver: SvdSolver,
  gram: GramMatrix,
  channel: Channel,
  served: number[],
): number[] {
  const { noiseVariance } = channel;
  const { spectrum, eigenvalues } = regularizedEigensystem(solver, gram, channel, served);
  return served.map((user, k) => {
    const inverse = eigenvalues.reduce((sum, value, i) => sum + spectrum.share(k, i) / value, 0);
    return (gram.power(user) + noiseVariance) / (noiseVariance * inverse) - 1;
  });
}

/** MMSE lies between MRC and a lone user's SNR, which bounds it where rounding swamps it. */
export function boundedMmse(mmse: number, mrc: number, snr: number): number {
  return Math.max(mrc, Math.min(mmse, snr));
}

/** Eq. 33 over the min(antennas, served users) singular values of H itself. */
export function conditionFromChannel(
  solver: SvdSolver,
  channel: Channel,
  served: number[],
): number {
  const { rows, entries } = withoutZeros(channel, served);
  const columns = served.length;
  if (columns === 0 || rows < Math.min(channel.antennas, columns)) return Infinity;
  return conditionOf(
    rows >= columns
      ? solver.values(entries, rows, columns)
      : solver.values((row, column, part) => entries(column, row, part), columns, rows),
  );
}

export function conditionOf(singularValues: Float64Array): number {
  return Math.max(...singularValues) / Math.min(...singularValues);
}

/** The served columns of H, less the antennas that hear nobody. */
function withoutZeros(
  { H, antennas, users }: Channel,
  served: number[],
): { rows: number; entries: Entries } {
  const starts = Array.from({ length: antennas }, (_, antenna) => 2 * antenna * users).filter(
    (start) => H.subarray(start, start + 2 * users).some((value) => value !== 0),
  );
  return {
    rows: starts.length,
    entries: (row, column, part) => H[starts[row] + 2 * served[column] + part],
  };
}
