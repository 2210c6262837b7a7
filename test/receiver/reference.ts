// Receivers by their definitions, on ml-matrix. A complex matrix A + jB is the real [A −B; B A].
import { Matrix, pseudoInverse, SingularValueDecomposition, solve } from 'ml-matrix';
import { normals, range, sum } from '../support/stats.js';

/** `columns` are lists of [re, im]. */
export function channelFrom(columns, noiseVariance = 1e-3) {
  const H = Float32Array.from(columns[0].flatMap((_, m) => columns.flatMap((column) => column[m])));
  return { H, antennas: columns[0].length, users: columns.length, noiseVariance };
}

export function randomColumns(antennas, users, seed = 'columns') {
  const normal = normals(seed);
  return range(users).map(() =>
    range(antennas).map(() => [Math.fround(normal()), Math.fround(normal())]),
  );
}

export const scaled = (column, factor) => column.map(([re, im]) => [re * factor, im * factor]);

export const added = (a, b) => a.map(([re, im], m) => [re + b[m][0], im + b[m][1]]);

export function embed({ H, antennas, users }, chosen = range(users)) {
  const count = chosen.length;
  return Matrix.zeros(2 * antennas, 2 * count).apply(function (row, column) {
    const [re, im] = H.subarray(2 * ((row % antennas) * users + chosen[column % count]));
    const [lower, right] = [row >= antennas, column >= count];
    this.set(row, column, lower === right ? re : lower ? im : -im);
  });
}

/** Eq. 26 for the combiners in the columns of V. */
function eq26(V, H, noiseVariance) {
  const users = H.columns / 2;
  const gains = V.transpose().mmul(H);
  return range(users).map((k) => {
    const powers = range(users).map((j) => gains.get(k, j) ** 2 + gains.get(k, j + users) ** 2);
    return (
      powers[k] /
      (sum(powers.filter((_, j) => j !== k)) + noiseVariance * V.getColumnVector(k).norm() ** 2)
    );
  });
}

export function sinrByDefinition(channel, estimate = channel) {
  const { noiseVariance } = channel;
  const [H, known] = [embed(channel), embed(estimate)];
  const loaded = known.mmul(known.transpose()).add(Matrix.eye(H.rows).mul(noiseVariance));
  return {
    mrc: eq26(known, H, noiseVariance),
    zf: eq26(pseudoInverse(known).transpose(), H, noiseVariance),
    mmse: eq26(solve(loaded, known), H, noiseVariance),
  };
}

export const singularValues = (matrix) =>
  new SingularValueDecomposition(matrix, { autoTranspose: true }).diagonal;

/** ZF and MMSE for one user, from the singular directions of the others. Nothing is squared first. */
export function sinrByProjection(channel, user) {
  const { users, noiseVariance } = channel;
  const others = embed(
    channel,
    range(users).filter((other) => other !== user),
  );
  const { leftSingularVectors: U, diagonal } = new SingularValueDecomposition(others, {
    autoTranspose: true,
  });
  const h = embed(channel, [user]).getColumnVector(0);
  const along = U.transpose().mmul(h);
  const zf = Matrix.sub(h, U.mmul(along)).norm() ** 2 / noiseVariance;
  return {
    zf,
    mmse: zf + sum(diagonal.map((value, i) => along.get(i, 0) ** 2 / (value ** 2 + noiseVariance))),
  };
}
