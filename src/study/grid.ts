// The scenarios at the points of a sweep, and the checks that each varied key can tell them apart.
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.js';
import { coverageWarning } from '../scenario/coverage.js';
import { antennaCount } from '../scenario/derived.js';
import { effectiveKeys, idleKeys } from '../scenario/effects.js';
import { isMapping, quoted, valueAt } from '../scenario/issues.js';
import { LIMITS } from '../scenario/limits.js';
import type { Loaded, Overrides } from '../scenario/load.js';
import { isWithin, keysIn } from '../scenario/merge.js';
import type { Scenario } from '../scenario/types.js';
import { idleWarnings } from '../scenario/warnings.js';

export interface GridPoint extends Loaded {
  /** By varied key, as they were given. */
  readonly given: Overrides;
}

const AXIS = 'evolution.axis';
export const INDEPENDENT = { [AXIS]: 'independent' };

/** Every combination of the values, with the last key changing fastest. */
export function grid<T extends Record<string, readonly unknown[]>>(
  axes: T,
): { [K in keyof T]: T[K][number] }[] {
  let points = [{}];
  for (const [key, values] of Object.entries(axes)) {
    if (!Array.isArray(values) || values.length === 0 || values.includes(undefined)) {
      throw new InputError(`${key} needs a list of values to try, not ${quoted(values)}`);
    }
    if (points.length * values.length > LIMITS.points) {
      throw new InputError(`with ${key} the grid has more than ${LIMITS.points} points`);
    }
    points = points.flatMap((point) =>
      values.map((value: unknown) => ({ ...point, [key]: value })),
    );
  }
  return points as { [K in keyof T]: T[K][number] }[];
}

/** `what` names the study. */
export function checkAxisIsKept(what: string, ...overrides: Overrides[]): void {
  for (const [key, value] of overrides.flatMap(Object.entries)) {
    if (!keysIn(value, [key]).includes(AXIS)) continue;
    if (valueAt(value, AXIS.split('.').slice(key.split('.').length)) !== 'independent')
      throw new InputError(
        `${what} always uses the independent axis, so ${AXIS} cannot be changed`,
      );
  }
}

/** As the scenario read them. A section shows as it was given, since its defaults would bury that. So does a file's name. */
export function valuesOf({ given, scenario }: GridPoint): Overrides {
  return Object.fromEntries(
    Object.entries(given).map(([key, value]) => {
      const read = valueAt(scenario, key.split('.')) ?? 'off';
      const fromFile = Array.isArray(read) && typeof value === 'string';
      return [key, isMapping(read) || fromFile ? value : read];
    }),
  );
}

/** Refuses a grid whose curves would mislead. */
export function checkGrid(points: readonly GridPoint[]): void {
  const names = new Set<string>();
  for (const name of points.map((point) => JSON.stringify(valuesOf(point)))) {
    if (names.has(name)) throw new InputError(`the grid has the point ${name} twice`);
    names.add(name);
  }
  const keys = Object.keys(points[0].given);
  for (const key of keys) checkEffect(key, points);
  const sizes = unequalSizes(points);
  if (sizes && keys.includes('array.type')) throw new InputError(sizes);
}

/** A key must change the trials for at least one combination of the other keys. */
function checkEffect(key: string, points: readonly GridPoint[]): void {
  const firsts = new Map<string, { scenario: Scenario; effective: unknown }>();
  let pair: [Scenario, Scenario] | undefined;
  for (const { given, scenario } of points) {
    const others = JSON.stringify({ ...given, [key]: null });
    const [first, effective] = [firsts.get(others), effectiveKeys(scenario, 'trials')];
    if (!first) firsts.set(others, { scenario, effective });
    else if (isDeepStrictEqual(first.effective, effective)) pair ??= [first.scenario, scenario];
    else return;
  }
  if (!pair) return;
  const differs = (path: string[]): boolean =>
    !isDeepStrictEqual(valueAt(pair[0], path), valueAt(pair[1], path));
  const [, reason = 'its values all give the same scenario'] =
    pair
      .flatMap((scenario) => [...idleKeys(scenario, 'trials')])
      .find(([idle]) => (isWithin(key, idle) || isWithin(idle, key)) && differs(idle.split('.'))) ??
    [];
  throw new InputError(`varying ${key} cannot affect this study, since ${reason}`);
}

function unequalSizes(points: readonly GridPoint[]): string | undefined {
  const [ula, upa] = ['ula', 'upa'].map((type) => {
    const scenarios = points
      .map(({ scenario }) => scenario)
      .filter(({ array }) => array.type === type);
    return [...new Set(scenarios.map(antennaCount))].join(', ');
  });
  if (!ula || !upa || ula === upa) return undefined;
  return `the ULA has ${ula} antennas but the UPA has ${upa}; to compare like with like, vary the whole array, as in array={type: ula, elements: 32},{type: upa, columns: 8, rows: 4}`;
}

/** A key is named only if it has no effect at any point. */
export function gridWarnings(points: readonly GridPoint[]): string[] {
  const idle = idleKeys(points[0].scenario, 'trials');
  for (const { scenario } of points.slice(1)) {
    if (idle.size === 0) break;
    const here = idleKeys(scenario, 'trials');
    for (const key of idle.keys()) if (!here.has(key)) idle.delete(key);
  }
  const sparse = points.find(({ scenario }) => coverageWarning(scenario));
  const place = sparse && points.length > 1 ? `first at ${JSON.stringify(valuesOf(sparse))}, ` : '';
  return [
    ...idleWarnings(idle, points[0].chosen),
    sparse && place + coverageWarning(sparse.scenario),
    unequalSizes(points),
  ].filter((line) => line !== undefined);
}
