// The worker's side of the queue: one BullMQ worker for each sweep, all on the same threads.
import { once, setMaxListeners } from 'node:events';
import type { Job } from 'bullmq';
import { messageOf } from '../../errors.js';
import { storedScenario } from '../../scenario/load.js';
import { linkSettings } from '../../signal/link/settings.js';
import { streamInfoOf } from '../../stream/stream-info.js';
import { bytesOf } from '../../wire/bytes.js';
import { onThreads, threadCount } from '../threads.js';
import type { Batch } from '../trials.js';
import { buildName, mismatch } from './build.js';
import { codeDigest } from './code-digest.js';
import { heartbeat, leave, newPeer, queueOptions } from './peers.js';
import { connectRedis, isRefusal, pause } from './redis.js';
import { TIMING } from './timing.js';

export interface WorkerOptions {
  readonly workers?: number;
  readonly signal: AbortSignal;
  readonly log: (line: string) => void;
}

/** A batch that has been lost with this many workers is taken to be what kills them. */
const MAX_LOSSES = 5;

/** Runs batches until the signal, or until the only sweeps there are of another build. */
export async function serveQueue(
  address: string,
  { workers, signal, log }: WorkerOptions,
): Promise<void> {
  const threads = threadCount(workers);
  const code = codeDigest();
  const self = newPeer('worker', buildName(code));
  const connected = await connectRedis(address, log, signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
  if (!connected) return;
  const connection = connected;
  const { bullmq, name, warn, report } = connection;
  const pool = onThreads(threads);
  const ended = new AbortController();
  /** The sweeps being served, by id. Aborting one closes its BullMQ worker and ends its batches. */
  const served = new Map<string, AbortController>();

  async function runJob(job: Job<Batch>, dropped: AbortSignal): Promise<string> {
    try {
      // As an object, so that a batch cannot name a file on this machine.
      const scenario = storedScenario({ ...job.data.scenario });
      const link = job.data.link && linkSettings(job.data.link, streamInfoOf(scenario));
      const values = await pool.run({ ...job.data, scenario, link }, dropped);
      return Buffer.from(bytesOf(values)).toString('base64');
    } catch (error) {
      // A thread that was ended is replaced by one that reads the code from the disk again.
      if (!ended.signal.aborted && !hasCode(code))
        ended.abort(
          new Error("xlchan's files have changed since this worker began; start it again"),
        );
      if (dropped.aborted) await job.moveToWait(job.token);
      else if (job.name) warn(messageOf(error));
      throw dropped.aborted
        ? new bullmq.WaitingError()
        : new bullmq.UnrecoverableError(messageOf(error));
    }
  }

  function serveSweep(id: string): void {
    const drop = new AbortController();
    setMaxListeners(0, drop.signal);
    served.set(id, drop);
    const worker = new bullmq.Worker<Batch, string>(id, (job) => runJob(job, drop.signal), {
      ...queueOptions(connection),
      concurrency: 2 * threads,
      drainDelay: 1,
      lockDuration: TIMING.lock,
      stalledInterval: TIMING.lock / 4,
      maxStalledCount: MAX_LOSSES - 1,
    });
    drop.signal.addEventListener('abort', () => {
      served.delete(id);
      void worker.close(true);
    });
    // BullMQ repeats a refused command without a pause. The next heartbeat starts a new worker.
    worker.on('error', (error) => {
      if (isRefusal(error)) report(error);
      drop.abort();
    });
  }

  async function followSweeps(): Promise<void> {
    let neededAt = performance.now();
    for (; !ended.signal.aborted; await pause(TIMING.beat, ended.signal)) {
      const sweeps = await heartbeat(connection, self).catch((error: unknown) => {
        if (!ended.signal.aborted) report(error);
      });
      const own = sweeps?.filter(({ build }) => build === self.build).map(({ id }) => id);
      if (own?.length !== 0) neededAt = performance.now();
      if (!sweeps || !own || ended.signal.aborted) continue;
      for (const [id, drop] of served) if (!own.includes(id)) drop.abort();
      for (const id of own) if (!served.has(id)) serveSweep(id);
      for (const sweep of sweeps) {
        // A silent sweep may be what a killed process left.
        if (sweep.build === self.build || sweep.silentFor >= TIMING.grace) continue;
        const line = `refused the sweep on ${sweep.name}: ${mismatch(sweep.build, self.build)}`;
        if (performance.now() - neededAt > TIMING.grace) throw new Error(line);
        if (own.length > 0) warn(line);
      }
    }
  }

  log(
    `serving ${name} with ${threads} thread${threads === 1 ? '' : 's'} and build ${self.build}; stop with Ctrl-C`,
  );
  ended.signal.addEventListener('abort', () => served.forEach((drop) => drop.abort()));
  signal.addEventListener('abort', () => ended.abort());
  followSweeps().catch((error: unknown) => ended.abort(error));
  // The end does not wait for a command that Redis has not answered.
  await once(ended.signal, 'abort');
  await pool.close();
  await leave(connection, self);
  if (!signal.aborted) throw ended.signal.reason;
}

function hasCode(digest: string): boolean {
  try {
    return codeDigest() === digest;
  } catch {
    // A build begins by removing the files.
    return false;
  }
}
