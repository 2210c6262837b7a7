// Runs experiments. Trials are summed in their own order, wherever and whenever they were made.
import { setImmediate } from 'node:timers/promises';
import { wholeNumber } from '../errors.js';
import { checkWritable } from '../files/output-file.js';
import { LIMITS } from '../scenario/limits.js';
import { LogHistogram, Moments } from '../statistics.js';
import { inOrder } from '../stream/in-order.js';
import { warnerOf, type WarningOptions } from '../warnings.js';
import { Checkpoint, type Totals, type TrialStatistics } from './checkpoint.js';
import { onThreads, threadCount } from './threads.js';
import { type Batch, costOf, type Experiment, totalCost } from './trials.js';

export interface StudyOptions extends WarningOptions {
  /** Threads on this machine; one for each core by default. */
  readonly workers?: number;
  /** A Redis URL. The trials then run on the `xlchan worker` processes that serve it. */
  readonly queue?: string;
  /** A file that keeps the progress, and from which the same run resumes. It is not removed. */
  readonly checkpoint?: string;
  readonly signal?: AbortSignal;
  /** Hears the trials done and in all, and the share of the work that those done are. */
  readonly onProgress?: (done: number, total: number, share: number) => void;
}

/** Experiments that follow the first ones, and may be chosen by their outcomes. */
export interface Sequel {
  /** What all of them will cost at most. */
  readonly cost: number;
  /** Hears every outcome so far, until it gives no more experiments. */
  next(outcomes: readonly TrialStatistics[]): readonly Experiment[];
}

const BATCH_MS = 100;
const SAVE_MS = 1000;
/** A large checkpoint is saved less often, so that saving takes at most this share of the time. */
const SAVE_SHARE = 0.02;

/** Between two steps of long work on this thread, lets a request to stop be heard. */
export async function heedStop({ signal }: StudyOptions): Promise<void> {
  if (signal) await setImmediate();
  signal?.throwIfAborted();
}

export async function runStudy(
  first: readonly Experiment[],
  options: StudyOptions,
  sequel?: Sequel,
): Promise<TrialStatistics[]> {
  const experiments = [...first];
  const { signal, queue, onProgress } = options;
  for (const { trials } of experiments) wholeNumber('trials', trials, 1, LIMITS.trials);
  const threads = threadCount(options.workers);
  const checkpoint =
    options.checkpoint === undefined ? undefined : new Checkpoint(options.checkpoint, experiments);
  const totals = checkpoint?.load() ?? {
    outcomes: [],
    moments: new Moments(),
    histogram: new LogHistogram(),
  };
  if (checkpoint) checkWritable([checkpoint.path], true);
  await heedStop(options);

  const done = { trials: 0, cost: 0 };
  const whole = { trials: 0, cost: totalCost(first) + (sequel?.cost ?? 0) };
  /** Gives the trials that are known to be wanted, and that the totals lack. */
  const lacking = (): Batch[] => {
    while (totals.outcomes.length >= experiments.length) {
      const more = sequel?.next(totals.outcomes.slice(0, experiments.length)) ?? [];
      if (more.length === 0) break;
      checkpoint?.extend(more);
      experiments.push(...more);
    }
    const rest = remainder(experiments, totals);
    whole.trials = totalTrials(experiments);
    done.trials = whole.trials - totalTrials(rest);
    done.cost = totalCost(experiments) - totalCost(rest);
    return rest;
  };
  // Rounding must not keep the share from 1.
  const shareDone = (): number => Math.round((1e9 * done.cost) / whole.cost) / 1e9;
  const report = (): void => onProgress?.(done.trials, whole.trials, shareDone());
  let rest = lacking();
  report();

  const executor =
    queue === undefined
      ? onThreads(threads)
      : await (await import('./queue/client.js')).onQueue(queue, warnerOf(options), signal);
  const save = (): void => checkpoint?.save(totals, warnerOf(options));
  let [saveAt, unsaved] = [performance.now() + SAVE_MS, false];
  try {
    for (; rest.length > 0; rest = lacking()) {
      for await (const [batch, values] of inOrder(batchesOf(rest), executor, signal)) {
        add(totals, batch, values, experiments[totals.outcomes.length].trials);
        done.trials += batch.trials;
        done.cost += batch.trials * costOf(batch);
        const now = performance.now();
        unsaved = now < saveAt;
        if (!unsaved) {
          save();
          saveAt = now + Math.max(SAVE_MS, (performance.now() - now) / SAVE_SHARE);
        }
        report();
      }
    }
  } finally {
    // The checkpoint does not wait for threads or for Redis.
    const closing = executor.close();
    try {
      if (unsaved) save();
    } finally {
      await closing;
    }
  }
  return totals.outcomes.slice(0, experiments.length);
}

function totalTrials(experiments: readonly Experiment[]): number {
  return experiments.reduce((sum, { trials }) => sum + trials, 0);
}

/** The trials that the totals lack. */
function remainder(experiments: readonly Experiment[], { outcomes, moments }: Totals): Batch[] {
  return experiments.slice(outcomes.length).map((experiment, i) => {
    const from = i === 0 ? moments.count : 0;
    return { ...experiment, from, trials: experiment.trials - from };
  });
}

function* batchesOf(stretches: Batch[]): Generator<Batch> {
  for (const stretch of stretches) {
    const size = Math.ceil(BATCH_MS / costOf(stretch));
    for (let done = 0; done < stretch.trials; done += size) {
      yield {
        ...stretch,
        from: stretch.from + done,
        trials: Math.min(size, stretch.trials - done),
      };
    }
  }
}

function add(totals: Totals, batch: Batch, values: Float64Array, trials: number): void {
  const { outcomes, moments, histogram } = totals;
  const width = values.length / batch.trials;
  for (let at = 0; at < values.length; at += width) {
    histogram.add(values[at]);
    moments.add(values.subarray(at + 1, at + width));
  }
  if (moments.count < trials) return;
  outcomes.push({ moments, median: histogram.median() });
  totals.moments = new Moments();
  totals.histogram = new LogHistogram();
}
