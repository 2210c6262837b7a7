import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../errors.js';
import { type BitErrorRate, errorRatesOf } from '../jobs/ber-intervals.js';
import { COMBINERS, perCombiner, type PerCombiner } from '../receiver/types.js';
import { warmupStepsOf } from '../scenario/derived.js';
import { effectiveKeys } from '../scenario/effects.js';
import { type Overrides, ScenarioLoader, type ScenarioSource } from '../scenario/load.js';
import { earlierLoader } from '../scenario/migrations.js';
import type { Scenario } from '../scenario/types.js';
import { linkSettings } from '../signal/link/settings.js';
import {
  BUILT_IN_RECEIVERS,
  type BuiltInReceiver,
  type LinkOptions,
} from '../signal/link/types.js';
import type { Estimate } from '../statistics.js';
import { streamInfoOf } from '../stream/stream-info.js';
import { warnerOf } from '../warnings.js';
import { Checkpoint, type TrialStatistics } from './checkpoint.js';
import {
  checkAxisIsKept,
  checkGrid,
  grid,
  type GridPoint,
  gridWarnings,
  INDEPENDENT,
  valuesOf,
} from './grid.js';
import { heedStop, runStudy, type StudyOptions } from './study.js';
import { type Experiment, QUANTITIES } from './trials.js';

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
  /** With `link`: `mrc`, `zf` and `mmse` go by the estimate of `csi`, and not by the true H. */
  readonly estimated?: boolean;
}

const NAMES = Object.keys(QUANTITIES);

/** Independent trials at each point of a grid of scenarios. */
export async function sweep(source: ScenarioSource, options: SweepOptions): Promise<SweepPoint[]> {
  const { vary = {}, set = {}, trials, link } = options;
  const loader = new ScenarioLoader(source);
  if (link?.snrDb !== undefined)
    throw new InputError("a sweep's link has no SNR of its own; set or vary snrDb");
  const points: GridPoint[] = [];
  for (const given of grid(vary)) {
    checkAxisIsKept('a sweep', set, given);
    points.push({ given, ...loader.load(set, given, INDEPENDENT) });
    await heedStop(options);
  }
  checkGrid(points);
  for (const line of gridWarnings(points)) warnerOf(options)(line);
  const wanted = points.map(({ scenario }) => experimentOf(scenario, options));
  const experiments = earlierExperiments(source, points, wanted, options) ?? wanted;
  const outcomes = await runStudy(experiments, options);
  return outcomes.map((outcome, i) => ({
    values: valuesOf(points[i]),
    trials,
    ...performanceOf(outcome),
    ...(link && errorRatesOf(outcome.moments, COMBINERS.length * NAMES.length, BUILT_IN_RECEIVERS)),
    ...(experiments[i].estimated && { estimated: true }),
  }));
}

function experimentOf(scenario: Scenario, { trials, link }: SweepOptions): Experiment {
  return {
    scenario,
    measure: 'sinr',
    trials,
    link: link && linkSettings(link, streamInfoOf(scenario)),
    ...(link && scenario.csi && { estimated: true }),
  };
}

/** The same sweep as a release before 0.3 understood it, if the checkpoint is of that. */
function earlierExperiments(
  source: ScenarioSource,
  points: readonly GridPoint[],
  experiments: readonly Experiment[],
  options: SweepOptions,
): Experiment[] | undefined {
  const { checkpoint, set = {} } = options;
  if (checkpoint === undefined || new Checkpoint(checkpoint, experiments).fits()) return undefined;
  const load = earlierLoader(source);
  let earlier: Experiment[];
  try {
    earlier = points.map(({ given }) => {
      const { scenario, keptKeys } = load(set, given, INDEPENDENT);
      return { ...experimentOf(scenario, options), keptKeys, estimated: undefined };
    });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
  if (!new Checkpoint(checkpoint, earlier).fits()) return undefined;
  const meaningOf = ({ scenario, estimated }: Experiment): unknown[] => {
    const evolution = {
      start: 'initial',
      ...scenario.evolution,
      warmupSteps: warmupStepsOf(scenario),
    };
    return [effectiveKeys({ ...scenario, evolution } as Scenario, 'trials'), estimated];
  };
  if (!isDeepStrictEqual(earlier.map(meaningOf), experiments.map(meaningOf)))
    warnerOf(options)(
      `${checkpoint} is from an earlier release, so the sweep is finished with the defaults of that release; to get today's, run it again afterwards`,
    );
  return earlier;
}

export function performanceOf({ moments, median }: TrialStatistics): Performance {
  const estimates = moments.estimates();
  const quantities = NAMES.map((name, i) => [
    name,
    perCombiner((combiner) => estimates[COMBINERS.indexOf(combiner) * NAMES.length + i]),
  ]);
  return { ...Object.fromEntries(quantities), conditionNumber: median } as Performance;
}
