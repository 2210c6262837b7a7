// The sweep's side of the queue.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { version } from '../../version.js';
import type { Batch, Executor } from '../trials.js';
import { attend, connectRedis, leave, QUEUE } from './redis.js';

/** Enough to keep a hundred threads busy while a lost batch waits to be given out again. */
const WINDOW = 1024;
const POLL_MS = 50;
/** What a sweep that was killed leaves behind goes after this long. */
const KEPT = { age: 86_400 };

export async function onQueue(address: string, warn: (line: string) => void): Promise<Executor> {
  const connection = await connectRedis(address, warn);
  const queue = new connection.bullmq.Queue<Batch, string>(QUEUE, {
    connection: connection.redis,
    defaultJobOptions: { removeOnComplete: KEPT, removeOnFail: KEPT },
  });
  queue.on('error', () => undefined);

  const refused = new Set<string>();
  let served = true;
  const depart = attend(connection, 'sweeps', (workers) => {
    for (const worker of workers) {
      if (worker.version === version || refused.has(worker.name)) continue;
      refused.add(worker.name);
      warn(
        `refused the worker ${worker.name}: it has version ${worker.version}, and this is ${version}`,
      );
    }
    const present = workers.some((worker) => worker.version === version);
    if (served && !present)
      warn(`no worker serves ${connection.name}; waiting for "xlchan worker --queue" to start`);
    served = present;
  });

  const pending = new Set<string>();
  let closed = false;
  /** Asks rather than listens, since an event can be missed while Redis is away. */
  async function collect(jobId: string, batch: Batch): Promise<Float64Array> {
    while (!closed) {
      const job = await queue.getJob(jobId);
      // A Redis that was restarted may have lost it.
      if (!job && !closed) await queue.add('trials', batch, { jobId });
      if (!job?.finishedOn) {
        await sleep(POLL_MS);
        continue;
      }
      if (typeof job.returnvalue !== 'string')
        throw new Error(`a worker failed: ${job.failedReason}`);
      await queue.remove(jobId);
      pending.delete(jobId);
      return new Float64Array(new Uint8Array(Buffer.from(job.returnvalue, 'base64')).buffer);
    }
    throw new Error('the sweep has stopped');
  }

  let turn: Promise<unknown> = Promise.resolve();
  return {
    window: WINDOW,
    run(batch) {
      const jobId = `trials-${randomUUID()}`;
      pending.add(jobId);
      const result = Promise.all([queue.add('trials', batch, { jobId }), turn]).then(() =>
        collect(jobId, batch),
      );
      turn = result.then(
        () => undefined,
        () => undefined,
      );
      return result;
    },
    close() {
      closed = true;
      return leave(connection, () =>
        Promise.all([depart(), ...[...pending].map((jobId) => queue.remove(jobId))]),
      );
    },
  };
}
