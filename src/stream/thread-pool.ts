import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';
import { InputError } from '../errors.js';
import { addressSpaceLimit, describeLimit, mostThreads } from '../kernel/address-space.js';

const require = createRequire(import.meta.url);

let prepare: ((threads: number) => void) | undefined;

/** For a program that fits its own process to each new pool. */
export function beforeThreadsStart(action: (threads: number) => void): void {
  prepare = action;
}

/** `script` is one of package.json's imports. A thread that dies rejects its tasks. */
export function threadPool<Task, Result>(
  script: string,
  threads: number,
  workerData?: unknown,
): Piscina<Task, Result> {
  const [limit, most] = [addressSpaceLimit(), mostThreads()];
  if (threads > most)
    throw new InputError(
      `${threads} workers do not fit, because ${describeLimit(limit!)}; raise the limit, or use at most ${most}`,
    );
  prepare?.(threads);
  const { Piscina } = require('piscina') as typeof import('piscina');
  const pool = new Piscina<Task, Result>({
    filename: require.resolve(script),
    workerData,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 2,
    recordTiming: false,
    resourceLimits: {
      // A world's objects then die young, which is cheap.
      maxYoungGenerationSizeMb: 96,
      // Node would reserve far more than the code needs.
      ...(limit !== undefined && { codeRangeSizeMb: 64 }),
    },
    // Flags such as --input-type are meant for the main script and would stop a worker.
    execArgv: [],
  });
  return pool.on('error', () => undefined);
}
