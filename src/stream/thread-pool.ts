import { createRequire } from 'node:module';
import type { Piscina } from 'piscina';

const require = createRequire(import.meta.url);

/** `script` is one of package.json's imports. A thread that dies rejects its tasks. */
export function threadPool<Task, Result>(
  script: string,
  threads: number,
  workerData?: unknown,
): Piscina<Task, Result> {
  const { Piscina } = require('piscina') as typeof import('piscina');
  const pool = new Piscina<Task, Result>({
    filename: require.resolve(script),
    workerData,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: 2,
    recordTiming: false,
    // A world's objects then die young, which is cheap.
    resourceLimits: { maxYoungGenerationSizeMb: 96 },
    // Flags such as --input-type are meant for the main script and would stop a worker.
    execArgv: [],
  });
  return pool.on('error', () => undefined);
}
