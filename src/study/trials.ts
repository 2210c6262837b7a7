// What one Monte-Carlo trial yields. Trial n is frame n on the independent axis.
import { errorTrial } from '../jobs/error-rates.js';
import { COMBINERS, userMeans } from '../receiver/types.js';
import { antennaCount, subcarrierCount, userCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import type { LinkSettings } from '../signal/link/types.js';
import { asFunction } from '../stream/as-function.js';
import { recycle } from '../stream/buffer-pool.js';
import { roughReceiversMs, roughWorldMs } from '../stream/frame-cost.js';
import { frameMaker } from '../stream/pipeline.js';
import type { Frame } from '../stream/types.js';
import { interferenceTrials, regionTrials } from './paper/figure-trials.js';

/** What `sinr` yields for each combiner in turn, from each user's linear SINR and the sum SE. */
export const QUANTITIES = {
  meanSinr: (sinr) => sinr.reduce((sum, value) => sum + value, 0) / sinr.length,
  minSinr: (sinr) => Math.min(...sinr),
  maxSinr: (sinr) => Math.max(...sinr),
  se: (_, se) => se,
} satisfies Record<string, (sinr: number[], se: number) => number>;

function sinrOf(frame: Frame, link?: LinkSettings): number[] {
  const { H, users, sinr, se, conditionNumber } = frame;
  const errors = link ? errorTrial(frame, link) : [];
  recycle(H);
  const row = [conditionNumber!];
  for (const combiner of COMBINERS) {
    const each = userMeans(sinr[combiner], users);
    for (const quantity of Object.values(QUANTITIES)) row.push(quantity(each, se[combiner]));
  }
  return row.concat(errors);
}

/** Of a trial's numbers, a study keeps the median of the first and the means of the others. */
const MEASURES: Record<Experiment['measure'], (batch: Batch) => (trial: number) => number[]> = {
  sinr({ scenario, link, estimated }) {
    const frameAt = frameMaker({ scenario, condition: true });
    return (trial) => {
      const frame = frameAt(trial);
      return sinrOf(frame.estimate && !estimated ? { ...frame, estimate: undefined } : frame, link);
    };
  },
  interference: ({ scenario }) => asFunction(interferenceTrials(scenario)),
  regions: ({ scenario }) => asFunction(regionTrials(scenario)),
};

export interface Experiment {
  readonly scenario: Scenario;
  readonly measure: 'sinr' | 'interference' | 'regions';
  readonly trials: number;
  /** With it, `sinr` also yields the `errorTerms` of the built-in receivers. */
  readonly link?: LinkSettings;
  /** Those receivers go by the estimate of `csi`. Only in the checkpoint of an earlier release do they not. */
  readonly estimated?: boolean;
  /** For such a checkpoint, as `earlierLoader` gives them. */
  readonly keptKeys?: readonly string[];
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

/** The pipeline of this thread's last batch. A new one has to grow its memory, and its calls start slow. */
let last: { name: string; trial(index: number): number[] } | undefined;

export function runBatch(batch: Batch): Float64Array {
  const { from, trials, ...kind } = batch;
  const name = JSON.stringify(kind);
  if (last?.name !== name) last = { name, trial: MEASURES[kind.measure](batch) };
  const { trial } = last;
  const values: number[] = [];
  for (let index = from; index < from + trials; index++)
    for (const value of trial(index)) values.push(value);
  return new Float64Array(values);
}

/** A rough time for one trial in milliseconds, which sizes batches and weighs progress. */
export function costOf({ scenario, measure, link }: Experiment): number {
  const world = roughWorldMs(scenario);
  const samples = link
    ? subcarrierCount(scenario) * antennaCount(scenario) * (link.symbols + link.pilots)
    : 0;
  if (measure !== 'sinr') return world;
  return world + 3e-6 * samples * (10 + userCount(scenario)) + roughReceiversMs(scenario);
}

export function totalCost(experiments: readonly Experiment[]): number {
  return experiments.reduce((sum, experiment) => sum + experiment.trials * costOf(experiment), 0);
}
