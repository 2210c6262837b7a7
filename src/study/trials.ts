// What one Monte-Carlo trial yields. Trial n is frame n on the independent axis.
import { map, type OperatorFunction, pipe, range } from 'rxjs';
import { COMBINERS, userMeans } from '../receiver/types.js';
import { linksPerUser } from '../scenario/coverage.js';
import { antennaCount, subcarrierCount, userCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { BUILT_IN_RECEIVERS, type LinkSettings } from '../signal/link-types.js';
import { countBuiltInErrors } from '../signal/scoring.js';
import { recycle } from '../stream/buffer-pool.js';
import { generate } from '../stream/generate.js';
import type { Frame } from '../stream/types.js';
import { errorTerms } from './error-rates.js';
import { interferenceTrials, regionTrials } from './paper/figure-trials.js';

/** What `sinr` yields for each combiner in turn: three linear SINRs over the users, and the sum SE. */
export const QUANTITIES = ['mean', 'min', 'max', 'se'] as const;

function builtInTerms(frame: Frame, link: LinkSettings): number[] {
  const errors = countBuiltInErrors(frame, link);
  return errorTerms(
    frame,
    link,
    BUILT_IN_RECEIVERS.map((name) => errors[name]),
  );
}

function sinrOf(frame: Frame, link?: LinkSettings): number[] {
  const { H, users, sinr, se, conditionNumber } = frame;
  const errors = link ? builtInTerms(frame, link) : [];
  recycle(H);
  const values = COMBINERS.flatMap((combiner) => {
    const each = userMeans(sinr[combiner], users);
    const mean = each.reduce((sum, value) => sum + value) / users;
    return [mean, Math.min(...each), Math.max(...each), se[combiner]];
  });
  return [conditionNumber!, ...values, ...errors];
}

/** Of a trial's numbers, a study keeps the median of the first and the means of the others. */
const MEASURES = {
  sinr: (scenario, link) =>
    pipe(
      generate({ scenario, condition: true }),
      map((frame) => sinrOf(frame, link)),
    ),
  interference: interferenceTrials,
  regions: regionTrials,
} satisfies Record<
  string,
  (scenario: Scenario, link?: LinkSettings) => OperatorFunction<number, number[]>
>;

export interface Experiment {
  readonly scenario: Scenario;
  readonly measure: keyof typeof MEASURES;
  readonly trials: number;
  /** With it, `sinr` also yields the `errorTerms` of the built-in receivers. */
  readonly link?: LinkSettings;
}

/** Some of an experiment's trials. */
export interface Batch extends Experiment {
  readonly from: number;
}

/** Runs batches somewhere. Each gives all its trials' numbers, so no sum depends on where. */
export interface Executor {
  /** How many batches are worth having under way. */
  readonly window: number;
  run(batch: Batch): Promise<Float64Array>;
  close(): Promise<void>;
}

export function runBatch({ scenario, measure, from, trials, link }: Batch): Float64Array {
  const rows: number[][] = [];
  let failure: unknown;
  range(from, trials)
    .pipe(MEASURES[measure](scenario, link))
    .subscribe({ next: (row) => rows.push(row), error: (error: unknown) => (failure = error) });
  if (failure) throw failure;
  return Float64Array.from(rows.flat());
}

/** A rough time for one trial in milliseconds, which sizes batches and weighs progress. */
export function costOf({ scenario, measure, link }: Experiment): number {
  const count = userCount(scenario);
  const seen = scenario.site ? linksPerUser(scenario) : scenario.users.visibleClusters;
  const perLink = scenario.clusters.gains === 'shared' ? 0.02 : 0.005;
  const clusters = scenario.clusters.count * 0.04 + count * seen * perLink;
  const world = 0.1 + clusters * (scenario.array.type === 'upa' ? 2 : 1);
  const samples = link
    ? subcarrierCount(scenario) * antennaCount(scenario) * (link.symbols + link.pilots)
    : 0;
  return measure === 'sinr'
    ? world +
        3e-6 * samples * (10 + count) +
        subcarrierCount(scenario) *
          (scenario.csi ? 6 : 1) *
          count ** 2 *
          (2e-7 * antennaCount(scenario) + 5e-6 * count)
    : world;
}

export function totalCost(experiments: readonly Experiment[]): number {
  return experiments.reduce((sum, experiment) => sum + experiment.trials * costOf(experiment), 0);
}
