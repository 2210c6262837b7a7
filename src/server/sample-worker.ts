// Runs in each of a server's sample threads: does one job at a time.
import { getPriority, setPriority } from 'node:os';
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { type Job, runJob } from './sample-jobs.js';

export interface SampleThreadOptions {
  /** It leaves the processor to the other threads when they want it. */
  readonly yielding: boolean;
}

// Only Linux gives each thread a priority of its own.
if ((workerData as SampleThreadOptions).yielding && process.platform === 'linux') {
  try {
    setPriority(Math.min(19, getPriority() + 5));
  } catch {
    // A sandbox may forbid it, and the results are the same without.
  }
}

export default function doJob(job: Job): unknown {
  const result = runJob(job);
  const arrays = Object.values(result).filter((value) => ArrayBuffer.isView(value));
  return move({
    [transferableSymbol]: [...new Set(arrays.map(({ buffer }) => buffer))],
    [valueSymbol]: result,
  } as never);
}
