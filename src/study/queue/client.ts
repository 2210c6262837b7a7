// The sweep's side of the queue. The sweep keeps its batches, so Redis may lose any key at any time.
import type { Queue } from 'bullmq';
import { messageOf } from '../../errors.js';
import type { Batch, Executor } from '../trials.js';
import { buildName, mismatch } from './build.js';
import { heartbeat, leave, newPeer, openQueue, type Peer } from './peers.js';
import { causeOfLoss, type Connection, connectRedis, isRefusal, pause, reasonOf } from './redis.js';
import { TIMING } from './timing.js';

/** Enough to keep a hundred threads busy while a lost batch waits to be given out again. */
const WINDOW = 1024;
/** Batches are sent until their JSON is this long: at a time, and in all. */
const MAX_LENGTH = { send: 2 ** 18, queue: 2 ** 26 };
/** A job is tried again if Redis refused its result. A batch's own failure is final. */
const ATTEMPTS = 5;

interface Pending {
  readonly batch: Batch;
  readonly resolve: (values: Float64Array) => void;
  readonly reject: (error: unknown) => void;
}

export async function onQueue(
  address: string,
  warn: (line: string) => void,
  signal?: AbortSignal,
): Promise<Executor> {
  const self = newPeer('sweep', buildName());
  return new QueueExecutor(await connectRedis(address, warn, signal), self);
}

class QueueExecutor implements Executor {
  readonly window = WINDOW;
  private readonly queue: Queue<Batch, string>;
  private readonly stopped = new AbortController();
  /** The batches without a result, and the lengths of those among them that are in Redis, by job id. */
  private readonly pending = new Map<string, Pending>();
  private readonly sent = new Map<string, number>();
  private numbered = 0;
  /** How many batches may be in Redis. It shrinks when Redis has no room for them. */
  private room = WINDOW;
  private beatAt = -Infinity;
  /** The latest stretch of time in which Redis kept refusing or losing batches. */
  private readonly trouble = { from: 0, to: -Infinity };

  constructor(
    private readonly connection: Connection,
    private readonly self: Peer,
  ) {
    this.queue = openQueue(connection, self);
    void this.poll();
  }

  run(batch: Batch): Promise<Float64Array> {
    return new Promise((resolve, reject) => {
      this.stopped.signal.throwIfAborted();
      this.pending.set(`batch-${++this.numbered}`, { batch, resolve, reject });
    });
  }

  close(): Promise<void> {
    this.fail(new Error('the sweep has stopped'));
    return leave(this.connection, this.self);
  }

  private fail(error: Error): void {
    this.stopped.abort(error);
    for (const { reject } of this.pending.values()) reject(error);
    this.pending.clear();
  }

  /** Asks rather than listens, since an event can be missed while Redis is away. */
  private async poll(): Promise<void> {
    const { signal } = this.stopped;
    while (!signal.aborted) {
      try {
        // BullMQ copies each result into a stream of events, which nobody here reads.
        await this.queue.trimEvents(0);
        if (performance.now() - this.beatAt >= TIMING.beat) await this.checkWorkers();
        await this.send();
        await this.collect();
        await pause(TIMING.poll, signal);
      } catch (error) {
        if (signal.aborted) return;
        this.connection.report(error);
        if (isRefusal(error)) this.giveUpIfLasting(reasonOf(error));
        // The sweep's own batches may be what leaves the workers no memory.
        if (/\bOOM\b/.test(messageOf(error))) await this.withdraw().catch(() => undefined);
        await pause(TIMING.beat, signal);
      }
    }
  }

  private async checkWorkers(): Promise<void> {
    const [{ name, warn }, { build }] = [this.connection, this.self];
    const asked = performance.now();
    const workers = await heartbeat(this.connection, this.self);
    // The peers take a silent sweep for dead, and remove its queue.
    if (this.sent.size > 0 && performance.now() - this.beatAt >= TIMING.life)
      await this.resend('the sweep was out of touch for too long');
    this.beatAt = asked;
    const refused = workers.filter((worker) => worker.build !== build);
    for (const worker of refused)
      warn(`refused the worker ${worker.name}: ${mismatch(worker.build, build)}`);
    if (workers.length === 0)
      warn(`no worker serves ${name}; waiting for "xlchan worker --queue" to start`);
    else if (refused.length === workers.length)
      warn(`only workers of another build serve ${name}; waiting for one of this build`);
  }

  private async send(): Promise<void> {
    const used = [...this.sent.values()].reduce((sum, length) => sum + length, 0);
    let space = Math.min(MAX_LENGTH.send, MAX_LENGTH.queue - used);
    const jobs = [];
    for (const [jobId, { batch }] of this.pending) {
      if (space <= 0 || this.sent.size >= this.room) break;
      if (this.sent.has(jobId)) continue;
      const { length } = JSON.stringify(batch);
      this.sent.set(jobId, length);
      space -= length;
      jobs.push({ name: 'trials', data: batch, opts: { jobId, attempts: ATTEMPTS } });
    }
    if (jobs.length > 0) await this.queue.addBulk(jobs);
  }

  /** Takes the finished jobs out of Redis, and checks that all the others are still there. */
  private async collect(): Promise<void> {
    const { queue } = this;
    const finished = await queue.getRanges(['completed', 'failed'], 0, -1);
    await Promise.all(finished.map((id) => this.settle(id)));
    const count = await queue.getJobCountByTypes('wait', 'active', 'completed', 'failed');
    if (count >= this.sent.size || this.stopped.signal.aborted) return;
    // After a long silence, the next heartbeat gives the cause.
    if (performance.now() - this.beatAt >= TIMING.life) return;
    const why = await causeOfLoss(this.connection);
    await this.resend(why);
    this.giveUpIfLasting(why);
  }

  private async settle(id: string): Promise<void> {
    const [job, pending] = [await this.queue.getJob(id), this.pending.get(id)];
    // A job without a name is what BullMQ makes of one that Redis has evicted.
    if (pending && job?.name) {
      const { returnvalue: text, failedReason } = job;
      const lost = `too many workers were lost near trial ${pending.batch.from}`;
      if (!text) pending.reject(new Error(/^job stalled/.test(failedReason) ? lost : failedReason));
      else pending.resolve(new Float64Array(new Uint8Array(Buffer.from(text, 'base64')).buffer));
      this.pending.delete(id);
      this.sent.delete(id);
      this.room = Math.min(WINDOW, this.room + 1);
      this.trouble.to = -Infinity;
    }
    await this.queue.remove(id);
  }

  private async resend(why: string): Promise<void> {
    const { name, warn } = this.connection;
    warn(`Redis at ${name} lost batches, which are sent again: ${why}`);
    await this.withdraw();
  }

  /** Removes the jobs, so that fewer are sent anew. One that a worker holds stays, and is not doubled. */
  private async withdraw(): Promise<void> {
    if (this.sent.size > 0) this.room = Math.ceil(this.sent.size / 2);
    await Promise.all([...this.sent.keys()].map((id) => this.queue.remove(id)));
    this.sent.clear();
  }

  /** Ends the sweep if Redis has gone on failing it, with no result in between. */
  private giveUpIfLasting(why: string): void {
    const [{ trouble }, now] = [this, performance.now()];
    if (now - trouble.to > TIMING.life) trouble.from = now;
    trouble.to = now;
    if (now - trouble.from < TIMING.patience) return;
    const seconds = TIMING.patience / 1000;
    this.fail(new Error(`gave up on Redis at ${this.connection.name} after ${seconds} s: ${why}`));
  }
}
