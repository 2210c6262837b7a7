import { availableParallelism } from 'node:os';
import { messageOf, wholeNumber } from '../errors.js';
import { mostThreads } from '../kernel/address-space.js';
import { LIMITS } from '../scenario/limits.js';
import { threadPool } from '../stream/thread-pool.js';
import type { Batch, Executor } from './trials.js';

export function threadCount(
  workers = Math.min(LIMITS.workers, availableParallelism(), mostThreads()),
): number {
  return wholeNumber('workers', workers, 1, LIMITS.workers);
}

export interface Threads extends Executor {
  /** The signal ends the batch, even in the middle of a trial. */
  run(batch: Batch, signal?: AbortSignal): Promise<Float64Array>;
}

export function onThreads(threads: number): Threads {
  const pool = threadPool<Batch, Float64Array>('#trial-worker', threads);
  return {
    window: 8 * threads,
    run: (batch, signal) =>
      pool.run(batch, { signal }).catch((cause: unknown) => {
        throw new Error(`a worker failed near trial ${batch.from}: ${messageOf(cause)}`, { cause });
      }),
    close: () => pool.destroy(),
  };
}
