// The worker's side of the queue.
import { storedScenario } from '../../scenario/load.js';
import { version } from '../../version.js';
import { linkSettings } from '../../signal/link-settings.js';
import { streamInfoOf } from '../../stream/live-source.js';
import { bytesOf } from '../../wire/bytes.js';
import { onThreads, threadCount } from '../threads.js';
import type { Batch } from '../trials.js';
import { attend, connectRedis, leave, QUEUE, SILENCE_MS } from './redis.js';

export interface WorkerOptions {
  readonly workers?: number;
  readonly signal: AbortSignal;
  readonly log: (line: string) => void;
}

/** A batch that has been lost with this many workers is taken to be what kills them. */
const MAX_LOSSES = 5;

/** Runs batches until the signal, or until the only sweeps there are of another version. */
export async function serveQueue(
  address: string,
  { workers, signal, log }: WorkerOptions,
): Promise<void> {
  const threads = threadCount(workers);
  const connection = await connectRedis(address, log);
  const executor = onThreads(threads);
  const worker = new connection.bullmq.Worker<Batch, string>(
    QUEUE,
    async ({ data }) => {
      // As an object, so that a batch cannot name a file on this machine.
      const scenario = storedScenario({ ...data.scenario });
      const link = data.link && linkSettings(data.link, streamInfoOf(scenario));
      const values = await executor.run({ ...data, scenario, link });
      return Buffer.from(bytesOf(values)).toString('base64');
    },
    {
      connection: connection.redis,
      concurrency: 2 * threads,
      lockDuration: SILENCE_MS,
      stalledInterval: SILENCE_MS / 2,
      maxStalledCount: MAX_LOSSES,
    },
  );
  worker.on('error', () => undefined);
  worker.on('failed', (_, error) => log(`a batch failed: ${error.message}`));
  log(
    `serving ${connection.name} with ${threads} thread${threads === 1 ? '' : 's'}; stop with Ctrl-C`,
  );

  let depart: (() => Promise<unknown>) | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      if (signal.aborted) resolve();
      signal.addEventListener('abort', () => resolve());
      depart = attend(connection, 'workers', (sweeps) => {
        if (sweeps.length === 0 || sweeps.some((sweep) => sweep.version === version)) return;
        const [other] = sweeps;
        reject(
          new Error(
            `refused: the sweep on ${other.name} has version ${other.version}, and this worker ${version}`,
          ),
        );
      });
    });
  } finally {
    await leave(connection, () => Promise.all([worker.close(), depart?.()]));
    await executor.close();
  }
}
