import {
  asapScheduler,
  auditTime,
  bufferCount,
  concatMap,
  connect,
  defer,
  finalize,
  map,
  type OperatorFunction,
  window,
} from 'rxjs';
import { messageOf } from '../errors.js';
import { takeFromPool } from './buffer-pool.js';
import type { FrameBatch } from './frame-worker.js';
import type { FrameJob } from './pipeline.js';
import { threadPool } from './thread-pool.js';
import type { Frame, Tick } from './types.js';

/** Groups the values that arrive in one go, at most `size` to a group, and never waits for more. */
function inBursts<T>(size: number): OperatorFunction<T, T[]> {
  return connect((values$) =>
    values$.pipe(
      window(values$.pipe(auditTime(0, asapScheduler))),
      concatMap((burst$) => burst$.pipe(bufferCount(size))),
    ),
  );
}

/**
 * Makes frames on worker threads and emits them in the order of their ticks. It starts work on
 * every tick at once, so whoever sends the ticks bounds the queue.
 */
export function inWorkers(
  job: FrameJob,
  threads: number,
  batchSize: number,
): OperatorFunction<Tick, Frame> {
  return (ticks$) =>
    defer(() => {
      const pool = threadPool<FrameBatch, Frame[]>('#frame-worker', threads, job);
      const start = (ticks: Tick[]): Promise<Frame[]> => {
        const buffers = takeFromPool(ticks.length);
        const transferList = buffers.map(({ buffer }) => buffer as ArrayBuffer);
        const task = pool
          .run({ ticks, buffers }, { transferList } as never)
          .catch((cause: unknown) => {
            throw new Error(`a worker failed near frame ${ticks[0].index}: ${messageOf(cause)}`, {
              cause,
            });
          });
        // It may be rejected while it still waits its turn below.
        task.catch(() => undefined);
        return task;
      };
      return ticks$.pipe(
        inBursts(batchSize),
        map(start),
        concatMap((task) => task),
        concatMap((frames) => frames),
        finalize(() => void pool.destroy()),
      );
    });
}
