// What figures 3, 5, 6 and 8 share: SINR, SE and κ against the number of users.
import type { Combiner } from '../../receiver/types.js';
import type { Overrides } from '../../scenario/load.js';
import { performanceRows, type Row } from '../csv.js';
import type { Axis } from '../plot.js';
import type { Estimate } from '../../statistics.js';
import { grid } from '../grid.js';
import { type Performance, performanceOf } from '../sweep.js';
import type { Claim } from './claims.js';
import type { ResultOf, Setup, Taper } from './figure.js';

/** K of Tables 1 and 3. */
export const USER_COUNTS = [4, 16, 32, 64, 128, 256];

export const USERS_AXIS: Axis = { title: 'Users K', log: true, ticks: USER_COUNTS };

export const ARRAYS = ['ULA', 'UPA'] as const;

export function presetOf(array: (typeof ARRAYS)[number]): string {
  return array === 'ULA' ? 'paper-static' : 'paper-upa';
}

export interface Load {
  readonly taper: Taper;
  readonly users: number;
}

export function loadSetup(
  { taper, users }: Load,
  paper: number,
  preset: string,
  set: Overrides = {},
): Setup {
  return {
    preset,
    set: { 'clusters.taper.unit': taper, 'users.count': users, ...set },
    measure: 'sinr',
    trials: { usual: users > 128 ? 30 : users > 64 ? 100 : 300, paper },
  };
}

export function lookUp<T>(
  setupOf: (labels: T) => Setup,
  resultOf: ResultOf,
): (labels: T) => Performance {
  return (labels) => performanceOf(resultOf(setupOf(labels)));
}

export function rowsOf<T extends Load>(
  cases: readonly T[],
  setupOf: (labels: T) => Setup,
  resultOf: ResultOf,
): Row[] {
  return cases.flatMap((labels) => {
    const result = resultOf(setupOf(labels));
    return performanceRows({ ...(labels as Load) }, result.trials, performanceOf(result));
  });
}

export function atLoads(
  counts: readonly number[],
  find: (users: number) => Estimate,
): Claim['checks'] {
  return counts.map((users) => [`K = ${users}`, () => find(users)]);
}

export function forCombiners(
  combiners: readonly Combiner[],
  counts: readonly number[],
  find: (combiner: Combiner, users: number) => Estimate,
): Claim['checks'] {
  return grid({ combiner: combiners, users: counts }).map(({ combiner, users }) => [
    `${combiner.toUpperCase()}, K = ${users}`,
    () => find(combiner, users),
  ]);
}
