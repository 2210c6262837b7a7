// The worker's side of the queue.
import { setMaxListeners } from 'node:events';
import { messageOf } from '../../errors.js';
import { storedScenario } from '../../scenario/load.js';
import { linkSettings } from '../../signal/link/settings.js';
import { streamInfoOf } from '../../stream/stream-info.js';
import { bytesOf } from '../../wire/bytes.js';
import { onThreads, threadCount, type Threads } from '../threads.js';
import type { Batch } from '../trials.js';
import { Board, type Result } from './board.js';
import { buildName, mismatch } from './build.js';
import { codeDigest } from './code-digest.js';
import { bearWith, type Connection, connectRedis, leave, pause } from './redis.js';
import { type Peer, Roster } from './roster.js';
import { TIMING } from './timing.js';

export interface WorkerOptions {
  readonly workers?: number;
  readonly signal: AbortSignal;
  readonly log: (line: string) => void;
}

/** A sweep that this worker serves. */
interface Customer {
  readonly board: Board;
  /** The batches taken, by number, each with its result once there is one. */
  readonly held: Map<number, Result | undefined>;
  readonly gone: AbortController;
}

/** Runs batches until the signal, or until the only sweeps there are of another build. */
export async function serveQueue(
  address: string,
  { workers, signal, log }: WorkerOptions,
): Promise<void> {
  const threads = threadCount(workers);
  const code = codeDigest();
  const build = buildName(code);
  const connection = await connectRedis(address, log, signal).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
  if (!connection) return;
  const worker = new QueueWorker(connection, threads, code, build);
  log(
    `serving ${connection.name} with ${threads} thread${threads === 1 ? '' : 's'} and build ${build}; stop with Ctrl-C`,
  );
  try {
    await worker.serve(signal);
  } finally {
    await worker.close();
  }
}

class QueueWorker {
  private readonly roster: Roster;
  private readonly pool: Threads;
  /** By the sweep's id, with the one whose turn it is first. */
  private readonly customers = new Map<string, Customer>();
  private readonly ended = new AbortController();
  private wake = new AbortController();

  constructor(
    private readonly connection: Connection,
    private readonly threads: number,
    private readonly code: string,
    private readonly build: string,
  ) {
    this.roster = new Roster(connection.redis, 'workers', build);
    this.pool = onThreads(threads);
  }

  /** It ends at once, even if a command is waiting for Redis. */
  async serve(stop: AbortSignal): Promise<void> {
    if (stop.aborted) return;
    const { signal } = this.ended;
    await new Promise<void>((resolve, reject) => {
      stop.addEventListener('abort', () => resolve());
      signal.addEventListener('abort', () => reject(signal.reason));
      this.work().catch(reject);
    });
  }

  async close(): Promise<void> {
    this.ended.abort();
    const returns = [...this.customers.values()].map(({ board, held }) =>
      board.giveBack(held.keys()),
    );
    await Promise.all([
      leave(this.connection, [this.roster.depart(), ...returns]),
      this.pool.close(),
    ]);
  }

  private async work(): Promise<void> {
    const { signal } = this.ended;
    while (!signal.aborted) {
      this.wake = new AbortController();
      try {
        if (this.roster.due) {
          this.meet(await this.roster.beat());
          for (const { board, held } of this.customers.values()) await board.renew(held.keys());
        }
        await this.deliver();
        await this.take();
        await pause(TIMING.poll, this.wake.signal);
      } catch (error) {
        await bearWith(this.connection, error, signal);
      }
    }
  }

  private meet(sweeps: Peer[]): void {
    const own = new Set(sweeps.filter(({ build }) => build === this.build).map(({ id }) => id));
    for (const [id, { gone }] of this.customers) {
      if (own.has(id)) continue;
      this.customers.delete(id);
      gone.abort();
    }
    for (const id of own) {
      if (this.customers.has(id)) continue;
      const [board, gone] = [new Board(this.connection.redis, id), new AbortController()];
      setMaxListeners(0, gone.signal);
      this.customers.set(id, { board, held: new Map(), gone });
    }
    for (const { id, name, build, lively } of sweeps) {
      if (own.has(id) || !lively) continue;
      const line = `refused the sweep on ${name}: ${mismatch(build, this.build)}`;
      if (own.size === 0) return this.ended.abort(new Error(line));
      this.connection.warn(line);
    }
  }

  private async deliver(): Promise<void> {
    const sending = [...this.customers.values()].flatMap(({ board, held }) =>
      [...held].map(async ([number, result]) => {
        if (!result) return;
        await board.finish(number, JSON.stringify(result));
        held.delete(number);
      }),
    );
    await Promise.all(sending);
  }

  /** Sweeps take turns, so none waits for the end of another, whether that is alive or dead. */
  private async take(): Promise<void> {
    for (const [id, customer] of [...this.customers]) {
      const busy = [...this.customers.values()].reduce((sum, { held }) => sum + held.size, 0);
      const free = 2 * this.threads - busy;
      if (free <= 0 || this.ended.signal.aborted) return;
      this.customers.delete(id);
      this.customers.set(id, customer);
      for (const [number, text] of await customer.board.take(free)) {
        if (!customer.held.has(number)) void this.run(customer, number, text);
      }
    }
  }

  private async run({ held, gone }: Customer, number: number, text: string): Promise<void> {
    held.set(number, undefined);
    try {
      const batch = JSON.parse(text) as Batch;
      // As an object, so that a batch cannot name a file on this machine.
      const scenario = storedScenario({ ...batch.scenario });
      const link = batch.link && linkSettings(batch.link, streamInfoOf(scenario));
      const values = await this.pool.run({ ...batch, scenario, link }, gone.signal);
      held.set(number, { values: Buffer.from(bytesOf(values)).toString('base64') });
    } catch (error) {
      if (this.ended.signal.aborted) return;
      this.checkCode();
      if (gone.signal.aborted) return;
      this.connection.warn(messageOf(error));
      held.set(number, { failure: messageOf(error) });
    }
    this.wake.abort();
  }

  /** A thread that was ended is replaced by one that reads the code from the disk again. */
  private checkCode(): void {
    try {
      if (codeDigest() === this.code) return;
    } catch {
      // A build begins by removing the files.
    }
    this.ended.abort(
      new Error("xlchan's files have changed since this worker began; start it again"),
    );
  }
}
