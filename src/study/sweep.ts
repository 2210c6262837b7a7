import { InputError } from '../errors.js';
import { COMBINERS, type PerCombiner, perCombiner } from '../receiver/types.js';
import { coverageWarning } from '../scenario/coverage.js';
import { antennaCount } from '../scenario/derived.js';
import { isMapping, quoted } from '../scenario/issues.js';
import { LIMITS } from '../scenario/limits.js';
import { type Overrides, scenarioLoader, type ScenarioSource } from '../scenario/load.js';
import { valueAt } from '../scenario/issues.js';
import type { Scenario } from '../scenario/types.js';
import { linkSettings } from '../signal/link-settings.js';
import {
  BUILT_IN_RECEIVERS,
  type BuiltInReceiver,
  type LinkOptions,
} from '../signal/link-types.js';
import { streamInfoOf } from '../stream/live-source.js';
import type { TrialStatistics } from './checkpoint.js';
import { type BitErrorRate, errorRatesOf } from './error-rates.js';
import type { Estimate } from './statistics.js';
import { heedStop, runStudy, type StudyOptions, warnerOf } from './study.js';
import { CSI_WARNING, FROZEN_WARNING, isFrozen } from './trial-warnings.js';
import { QUANTITIES } from './trials.js';

export interface SweepOptions extends StudyOptions {
  /** The values to try, by dotted key. Every combination is a point; the last key changes fastest. */
  readonly vary?: Readonly<Record<string, readonly unknown[]>>;
  /** Values for every point, by dotted key. */
  readonly set?: Overrides;
  readonly trials: number;
  /** With it, the built-in receivers also decode a block in each trial, and each point has a `ber`. */
  readonly link?: LinkOptions;
}

export interface Performance {
  /** Linear. Each is the mean over trials of the mean, lowest or highest SINR among the users. */
  readonly meanSinr: PerCombiner<Estimate>;
  readonly minSinr: PerCombiner<Estimate>;
  readonly maxSinr: PerCombiner<Estimate>;
  /** The sum spectral efficiency in bit/s/Hz. */
  readonly se: PerCombiner<Estimate>;
  /** The median. */
  readonly conditionNumber: Estimate;
}

export interface SweepPoint extends Performance {
  /** By varied key, as the scenario read them; `off` for a feature that is off. */
  readonly values: Readonly<Record<string, unknown>>;
  readonly trials: number;
  /** With `link`: each built-in receiver's BER, for the users who are not in outage. */
  readonly ber?: Readonly<Record<BuiltInReceiver, BitErrorRate>>;
  /** With `link`: the share of users who are in outage. */
  readonly outage?: number;
}

const AXIS = 'evolution.axis';

/** Independent trials at each point of a grid of scenarios. */
export async function sweep(source: ScenarioSource, options: SweepOptions): Promise<SweepPoint[]> {
  const { vary = {}, set = {}, trials, link } = options;
  const load = scenarioLoader(source);
  const keys = Object.keys(vary);
  if (AXIS in vary || (set[AXIS] ?? 'independent') !== 'independent') {
    throw new InputError(`a sweep always uses the independent axis, so ${AXIS} cannot be changed`);
  }
  const points = grid(vary);
  const scenarios: Scenario[] = [];
  for (const values of points) {
    scenarios.push(load(set, values, { [AXIS]: 'independent' }));
    await heedStop(options);
  }
  // A section shows as it was given, since its defaults would bury that. So does a file's name.
  const values = points.map((point, i) =>
    Object.fromEntries(
      keys.map((key) => {
        const read = valueAt(scenarios[i], key.split('.')) ?? 'off';
        const fromFile = Array.isArray(read) && typeof point[key] === 'string';
        return [key, isMapping(read) || fromFile ? point[key] : read];
      }),
    ),
  );
  const names = new Set<string>();
  for (const name of values.map((point) => JSON.stringify(point))) {
    if (names.has(name)) throw new InputError(`the grid has the point ${name} twice`);
    names.add(name);
  }
  if (!keys.includes('evolution.warmupSteps') && scenarios.some(isFrozen)) {
    warnerOf(options)(FROZEN_WARNING);
  }
  if (link?.snrDb !== undefined)
    throw new InputError("a sweep's link has no SNR of its own; set or vary snrDb");
  if (link && scenarios.some(({ csi }) => csi)) warnerOf(options)(CSI_WARNING);
  const sparse = scenarios.findIndex(coverageWarning);
  if (sparse >= 0) {
    const place = keys.length > 0 ? `first at ${JSON.stringify(values[sparse])}, ` : '';
    warnerOf(options)(place + coverageWarning(scenarios[sparse]));
  }
  const sizes = (type: string): string =>
    [...new Set(scenarios.filter(({ array }) => array.type === type).map(antennaCount))].join(', ');
  if (sizes('ula') && sizes('upa') && sizes('ula') !== sizes('upa')) {
    warnerOf(options)(
      `the ULA has ${sizes('ula')} antennas but the UPA has ${sizes('upa')}; to compare like with like, vary the whole array, as in array={type: ula, elements: 32},{type: upa, columns: 8, rows: 4}`,
    );
  }
  const outcomes = await runStudy(
    scenarios.map((scenario) => ({
      scenario,
      measure: 'sinr',
      trials,
      link: link && linkSettings(link, streamInfoOf(scenario)),
    })),
    options,
  );
  return outcomes.map((outcome, i) => ({
    values: values[i],
    trials,
    ...performanceOf(outcome),
    ...(link &&
      errorRatesOf(outcome.moments, COMBINERS.length * QUANTITIES.length, BUILT_IN_RECEIVERS)),
  }));
}

export function performanceOf({ moments, median }: TrialStatistics): Performance {
  const estimates = moments.estimates();
  const [meanSinr, minSinr, maxSinr, se] = QUANTITIES.map((_, i) =>
    perCombiner((combiner) => estimates[COMBINERS.indexOf(combiner) * QUANTITIES.length + i]),
  );
  return { meanSinr, minSinr, maxSinr, se, conditionNumber: median };
}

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
