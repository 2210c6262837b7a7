// Runs in each of a server's sample threads: does one job at a time.
import { move, transferableSymbol, valueSymbol } from 'piscina';
import { type Job, runJob } from './job-kinds.js';

export default function doJob(job: Job): unknown {
  const result = runJob(job);
  const arrays = Object.values(result).filter((value) => ArrayBuffer.isView(value));
  return move({
    [transferableSymbol]: [...new Set(arrays.map(({ buffer }) => buffer))],
    [valueSymbol]: result,
  } as never);
}
