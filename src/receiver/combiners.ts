// ZF and MMSE as matrices, for whoever needs more than their SINR.
import type { ComplexRows } from '../kernel/product.js';
import {
  type Eigensystem,
  regularizedEigensystem,
  NULL_POWER,
  scaledEigensystem,
} from './ill-conditioned.js';
import { isWellConditioned, tallMetrics } from './sinr.js';
import type { Channel, Metrics } from './types.js';
import { isWide, type WideReceivers, wideReceivers } from './more-users-than-antennas.js';
import { workspace } from './workspace.js';

export type Combiners = Pick<Metrics, 'sinr'> & {
  /** Each user's ‖h‖². */
  readonly powers: ArrayLike<number>;
} & (
    | {
        /**
         * T such that H·T·Tᴴ is the combiner. For ZF, T·Tᴴ = (HᴴH)⁻¹ (eq. 29), and for MMSE,
         * T·Tᴴ = (HᴴH + σ²I)⁻¹ (eq. 31). A user in an outage has a zero row.
         */
        readonly roots: Readonly<Record<'zf' | 'mmse', ComplexRows>>;
        readonly weights?: undefined;
      }
    | {
        /** With more users than antennas, the combiners themselves, which are then the smaller matrices. */
        readonly weights: WideReceivers['weights'];
        readonly roots?: undefined;
      }
  );

/** For one subcarrier. */
export function combinersOf(channel: Channel): Combiners {
  if (isWide(channel)) return wideReceivers(channel);
  const { users, noiseVariance } = channel;
  const { gram, solver } = workspace();
  const { sinr } = tallMetrics(channel, {}, true);
  const [powers, served]: number[][] = [[], []];
  for (let user = 0; user < users; user++) {
    powers.push(gram.power(user));
    if (powers[user] > 0) served.push(user);
  }
  // From the Cholesky factors of HᴴH for eq. 29, and of HᴴH + σ²I for eq. 31.
  const root = (matrix: 0 | 1, shift: number): ComplexRows | undefined =>
    isWellConditioned(gram, served, matrix, shift)
      ? gram.inverseRoot(matrix, served, users)
      : undefined;
  const quick = { zf: root(0, 0), mmse: root(1, noiseVariance) };
  const careful = ({ spectrum, norms, eigenvalues }: Eigensystem, least: number): ComplexRows =>
    rootOf(users, served, (i, j, part) =>
      eigenvalues[j] < least
        ? 0
        : spectrum.vector(i, j, part) / (norms[i] * Math.sqrt(eigenvalues[j])),
    );
  const roots = {
    zf: quick.zf ?? careful(scaledEigensystem(solver, gram, served), NULL_POWER),
    mmse: quick.mmse ?? careful(regularizedEigensystem(solver, gram, channel, served), 0),
  };

  return { sinr, powers, roots };
}

/** T such that T·Tᴴ is the inverse of the served users' Gram matrix, with zero rows for the others. */
function rootOf(
  users: number,
  served: number[],
  entry: (i: number, j: number, part: 0 | 1) => number,
): ComplexRows {
  const columns = served.length;
  const values = new Float64Array(2 * users * columns);
  served.forEach((user, i) => {
    for (let j = 0, at = 2 * user * columns; j < columns; j++) {
      values[at++] = entry(i, j, 0);
      values[at++] = entry(i, j, 1);
    }
  });
  return { values, rows: users, columns };
}
