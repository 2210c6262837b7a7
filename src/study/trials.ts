// What one Monte-Carlo trial yields. Trial n is frame n on the independent axis.
import { map, type OperatorFunction, pipe, range } from 'rxjs';
import { COMBINERS, userMeans } from '../receiver/types.js';
import { linksPerUser } from '../scenario/coverage.js';
import { antennaCount, subcarrierCount, userCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { recycle } from '../stream/buffer-pool.js';
import { generate } from '../stream/generate.js';
import type { Frame } from '../stream/types.js';
import { interferenceTrials, regionTrials } from './paper/figure-trials.js';

/** What `sinr` yields for each combiner in turn: three linear SINRs over the users, and the sum SE. */
export const QUANTITIES = ['mean', 'min', 'max', 'se'] as const;

function sinrOf({ H, users, sinr, se, conditionNumber }: Frame): number[] {
  recycle(H);
  const values = COMBINERS.flatMap((combiner) => {
    const each = userMeans(sinr[combiner], users);
    const mean = each.reduce((sum, value) => sum + value) / users;
    return [mean, Math.min(...each), Math.max(...each), se[combiner]];
  });
  return [conditionNumber!, ...values];
}

/** Of a trial's numbers, a study keeps the median of the first and the means of the others. */
const MEASURES = {
  sinr: (scenario) => pipe(generate({ scenario, condition: true }), map(sinrOf)),
  interference: interferenceTrials,
  regions: regionTrials,
} satisfies Record<string, (scenario: Scenario) => OperatorFunction<number, number[]>>;

export interface Experiment {
  readonly scenario: Scenario;
  readonly measure: keyof typeof MEASURES;
  readonly trials: number;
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

export function runBatch({ scenario, measure, from, trials }: Batch): Float64Array {
  const rows: number[][] = [];
  let failure: unknown;
  range(from, trials)
    .pipe(MEASURES[measure](scenario))
    .subscribe({ next: (row) => rows.push(row), error: (error: unknown) => (failure = error) });
  if (failure) throw failure;
  return Float64Array.from(rows.flat());
}

/** A rough time for one trial in milliseconds, which sizes batches and weighs progress. */
export function costOf({ scenario, measure }: Experiment): number {
  const count = userCount(scenario);
  const seen = scenario.site ? linksPerUser(scenario) : scenario.users.visibleClusters;
  const perLink = scenario.clusters.gains === 'shared' ? 0.02 : 0.005;
  const clusters = scenario.clusters.count * 0.04 + count * seen * perLink;
  const world = 0.1 + clusters * (scenario.array.type === 'upa' ? 2 : 1);
  return measure === 'sinr'
    ? world +
        subcarrierCount(scenario) *
          (scenario.csi ? 6 : 1) *
          count ** 2 *
          (2e-7 * antennaCount(scenario) + 5e-6 * count)
    : world;
}

export function totalCost(experiments: readonly Experiment[]): number {
  return experiments.reduce((sum, experiment) => sum + experiment.trials * costOf(experiment), 0);
}
