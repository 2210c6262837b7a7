// The sweep's side of the queue.
import type { Batch, Executor } from '../trials.js';
import { Board, type Entry, type Result } from './board.js';
import { buildName, mismatch } from './build.js';
import {
  bearWith,
  type Connection,
  connectRedis,
  isOutOfMemory,
  isRefusal,
  leave,
  pause,
  reasonOf,
} from './redis.js';
import { type Peer, Roster } from './roster.js';
import { TIMING } from './timing.js';

/** Enough to keep a hundred threads busy while a lost batch waits to be given out again. */
const WINDOW = 1024;
/** Batches are posted until their texts are this long: in one command, and in all. */
const MAX_LENGTH = { post: 2 ** 18, board: 2 ** 26 };
/** A batch that has been lost with this many workers is taken to be what kills them. */
const MAX_LOSSES = 5;

interface Job {
  readonly batch: Batch;
  readonly resolve: (values: Float64Array) => void;
  readonly reject: (error: unknown) => void;
  /** The length of its text while it is on the board, and otherwise 0. */
  posted: number;
  losses: number;
}

export async function onQueue(
  address: string,
  warn: (line: string) => void,
  signal?: AbortSignal,
): Promise<Executor> {
  const build = buildName();
  return new QueueExecutor(await connectRedis(address, warn, signal), build);
}

class QueueExecutor implements Executor {
  readonly window = WINDOW;
  private readonly roster: Roster;
  private readonly board: Board;
  private readonly closed = new AbortController();
  private readonly jobs = new Map<number, Job>();
  private numbered = 0;
  /** How many batches may be on the board. It shrinks when Redis has no room for them. */
  private room = WINDOW;
  private workers: Peer[] = [];
  /** The latest stretches of time in which Redis answered, and in which it kept failing us. */
  private readonly contact = { from: 0, to: -Infinity };
  private readonly trouble = { from: 0, to: -Infinity };
  private failure: unknown;

  constructor(
    private readonly connection: Connection,
    private readonly build: string,
  ) {
    this.roster = new Roster(connection.redis, 'sweeps', build);
    this.board = new Board(connection.redis, this.roster.id);
    this.serve().catch((error: unknown) => this.fail(error));
  }

  run(batch: Batch): Promise<Float64Array> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.jobs.set(++this.numbered, { batch, resolve, reject, posted: 0, losses: 0 });
    });
  }

  close(): Promise<void> {
    this.fail(new Error('the sweep has stopped'));
    return leave(this.connection, [this.roster.depart(), this.board.clear()]);
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.closed.abort();
    for (const job of this.jobs.values()) job.reject(error);
    this.jobs.clear();
  }

  /** Asks rather than listens, since a message can be missed while Redis is away. */
  private async serve(): Promise<void> {
    const { signal } = this.closed;
    while (!signal.aborted) {
      try {
        if (this.roster.due) this.meet(await this.roster.beat());
        await this.collect();
        if (!(await this.post())) await pause(TIMING.poll, signal);
      } catch (error) {
        this.contact.from = Infinity;
        if (isRefusal(error)) this.suffer(reasonOf(error));
        // Its own batches may be what leaves the workers no memory for results.
        if (isOutOfMemory(error)) await this.withdraw(true).catch(() => undefined);
        await bearWith(this.connection, error, signal);
      }
    }
  }

  private meet(workers: Peer[]): void {
    const { name, warn } = this.connection;
    const fits = ({ build }: Peer): boolean => build === this.build;
    for (const worker of workers) {
      if (!fits(worker) && !this.workers.some(({ id }) => id === worker.id))
        warn(`refused the worker ${worker.name}: ${mismatch(worker.build, this.build)}`);
    }
    this.workers = workers;
    if (workers.length === 0)
      warn(`no worker serves ${name}; waiting for "xlchan worker --queue" to start`);
    else if (!workers.some(fits))
      warn(`only workers of another build serve ${name}; waiting for one of this build`);
  }

  private async collect(): Promise<void> {
    const { contact } = this;
    // The keys' lives count from the question. The process may be suspended before it reads the answer.
    const asked = performance.now();
    // Workers need time to renew their leases after Redis has been away.
    const { results, lapsed, count } = await this.board.collect(
      contact.to - contact.from > TIMING.lease,
    );
    const now = performance.now();
    const silence = now - contact.to;
    contact.from = Math.min(contact.from, now);
    contact.to = asked;
    for (const result of results) this.settle(...result);
    for (const number of lapsed) {
      const job = this.jobs.get(number);
      if (job && ++job.losses >= MAX_LOSSES)
        this.fail(new Error(`${MAX_LOSSES} workers were lost near trial ${job.batch.from}`));
    }
    if (count === this.onBoard().length || this.failure) return;

    const expired = silence >= TIMING.life;
    const why = expired ? 'the sweep was out of touch for too long' : await this.causeOfLoss();
    this.connection.warn(
      `Redis at ${this.connection.name} lost batches, which are sent again: ${why}`,
    );
    if (!expired) this.suffer(why);
    await this.withdraw(!expired);
  }

  private settle(number: number, text: string): void {
    const job = this.jobs.get(number);
    if (!job) return;
    const result = JSON.parse(text) as Result;
    this.jobs.delete(number);
    if ('failure' in result) return job.reject(new Error(result.failure));
    job.resolve(new Float64Array(new Uint8Array(Buffer.from(result.values, 'base64')).buffer));
    this.room = Math.min(WINDOW, this.room + 1);
    this.trouble.to = -Infinity;
  }

  /** Says whether it posted any. */
  private async post(): Promise<boolean> {
    const there = this.onBoard();
    const used = there.reduce((sum, { posted }) => sum + posted, 0);
    let space = Math.min(MAX_LENGTH.post, MAX_LENGTH.board - used);
    const entries: Entry[] = [];
    for (const [number, job] of this.jobs) {
      if (space <= 0 || there.length + entries.length >= this.room) break;
      if (job.posted) continue;
      const text = JSON.stringify(job.batch);
      entries.push([number, text]);
      space -= text.length;
    }
    if (entries.length === 0) return false;
    await this.board.post(entries);
    for (const [number, text] of entries) {
      const job = this.jobs.get(number);
      if (job) job.posted = text.length;
    }
    return true;
  }

  private onBoard(): Job[] {
    return [...this.jobs.values()].filter(({ posted }) => posted);
  }

  /** Empties the board, so that its batches are posted again. */
  private async withdraw(fewer: boolean): Promise<void> {
    const there = this.onBoard();
    // With none there, even the first posting was too much.
    if (fewer) this.room = Math.ceil((there.length || this.room) / 2);
    await this.board.clear();
    for (const job of there) job.posted = 0;
  }

  private async causeOfLoss(): Promise<string> {
    const info = await this.connection.redis.info().catch(() => '');
    const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1];
    return /^evicted_keys:[1-9]/m.test(info) && policy !== 'noeviction'
      ? `it is short of memory and evicts keys (${policy}); free some, or raise its maxmemory`
      : 'it was flushed or restarted';
  }

  /** Ends the sweep if Redis has gone on failing it, with no result in between. */
  private suffer(why: string): void {
    const [{ trouble }, now] = [this, performance.now()];
    if (now - trouble.to > TIMING.life) trouble.from = now;
    trouble.to = now;
    if (now - trouble.from < TIMING.patience) return;
    const seconds = TIMING.patience / 1000;
    this.fail(new Error(`gave up on Redis at ${this.connection.name} after ${seconds} s: ${why}`));
  }
}
