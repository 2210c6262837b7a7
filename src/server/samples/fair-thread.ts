import type { Piscina } from 'piscina';
import { messageOf } from '../../errors.js';
import { threadPool } from '../../stream/thread-pool.js';
import type { Job } from './job-kinds.js';

/** Whom a job is for. */
export interface Owner {
  /** Aborts when the results are no longer wanted. */
  readonly signal: AbortSignal;
}

interface Task {
  readonly job: Job;
  readonly owner: Owner;
  /** The place in the queue: how much of the thread's time its owner counts as having had. */
  readonly startMs: number;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

interface Options {
  /** Its jobs take longer than a new thread does to start, so one that nobody wants is cut short. */
  readonly interruptible: boolean;
}

/** A thread's memory never shrinks, so an idle one is ended. */
const IDLE_MS = 5000;

/** One thread, started on demand, whose time is shared equally (start-time fair queueing). */
export class FairThread {
  private pool: Piscina<Job, unknown> | undefined;
  private readonly waiting = new Set<Task>();
  private readonly usedMs = new WeakMap<Owner, number>();
  private clockMs = 0;
  private busy = false;
  private closed = false;
  private idleTimer: NodeJS.Timeout | undefined;

  constructor(private readonly options: Options) {}

  /** An owner has one job at a time, which bounds the queue. */
  run(job: Job, owner: Owner): Promise<unknown> {
    const { signal } = owner;
    let drop: () => void;
    return new Promise((resolve, reject) => {
      const startMs = Math.max(this.clockMs, this.usedMs.get(owner) ?? 0);
      const task = { job, owner, startMs, resolve, reject };
      drop = () => {
        if (!this.waiting.delete(task) && this.options.interruptible) this.end();
        reject(signal.reason as Error);
      };
      signal.addEventListener('abort', drop);
      this.waiting.add(task);
      if (!this.busy) void this.work();
    }).finally(() => signal.removeEventListener('abort', drop));
  }

  close(): void {
    this.closed = true;
    clearTimeout(this.idleTimer);
    this.end();
  }

  private async work(): Promise<void> {
    this.busy = true;
    clearTimeout(this.idleTimer);
    while (this.waiting.size > 0) {
      const task = [...this.waiting].reduce((a, b) => (b.startMs < a.startMs ? b : a));
      this.waiting.delete(task);
      this.clockMs = task.startMs;
      const started = performance.now();
      // A job changes nothing, so it can be done again if its thread dies.
      const done = this.attempt(task).catch(() => this.attempt(task));
      await done.catch(() => undefined);
      this.usedMs.set(task.owner, task.startMs + performance.now() - started);
      done.then(task.resolve, (cause: unknown) =>
        task.reject(new Error(`a worker failed: ${messageOf(cause)}`, { cause })),
      );
      // The owner's next job may then queue before another is chosen.
      if (this.waiting.size > 0) await new Promise(setImmediate);
    }
    this.busy = false;
    if (this.pool) this.idleTimer = setTimeout(() => this.end(), IDLE_MS).unref();
  }

  private async attempt({ job, owner }: Task): Promise<unknown> {
    owner.signal.throwIfAborted();
    if (this.closed) throw new Error('the server has stopped');
    this.pool ??= threadPool('#sample-worker', 1);
    try {
      return await this.pool.run(job);
    } catch (error) {
      this.end();
      throw error;
    }
  }

  private end(): void {
    void this.pool?.destroy();
    this.pool = undefined;
  }
}
