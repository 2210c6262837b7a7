import { availableParallelism } from 'node:os';
import { messageOf, wholeNumber } from '../errors.js';
import { LIMITS } from '../scenario/limits.js';
import { threadPool } from '../stream/thread-pool.js';
import type { Batch, Executor } from './trials.js';

export function threadCount(workers = Math.min(LIMITS.workers, availableParallelism())): number {
  return wholeNumber('workers', workers, 1, LIMITS.workers);
}

export function onThreads(threads: number): Executor {
  const pool = threadPool<Batch, Float64Array>('#trial-worker', threads);
  return {
    window: 8 * threads,
    run: (batch) =>
      pool.run(batch).catch((cause: unknown) => {
        throw new Error(`a worker failed near trial ${batch.from}: ${messageOf(cause)}`, { cause });
      }),
    close: () => pool.destroy(),
  };
}
