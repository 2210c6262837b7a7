// Decides where each client's work on samples is done, so that it holds up nobody else.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expectedMs, type Job, type JobKind, type JobResults, runJob } from './job-kinds.js';
import { FairThread } from './fair-thread.js';

/** A lock-step client's job that is this short would lose more on its way to a thread than it saves. */
const TINY_MS = 3;
/** After this much of one client's work on the serving thread, everyone else gets a turn. */
const TURN_MS = 4;
/** The longest job of each thread. A job waits only behind those of about its own length. */
const LENGTHS_MS = [20, 250, Infinity];

/** A server's threads. Viewers have their own, so they never hold up a lock-step client. */
export class SampleThreads {
  private readonly threads = Array.from({ length: 2 }, () =>
    LENGTHS_MS.map((ms) => new FairThread({ interruptible: ms === Infinity })),
  );

  for(ms: number, lockstep: boolean): FairThread {
    return this.threads[Number(lockstep)][LENGTHS_MS.findIndex((longest) => ms <= longest)];
  }

  close(): void {
    for (const thread of this.threads.flat()) thread.close();
  }
}

/** One client's share of the server's time. Its user waits for each piece of work before the next. */
export class WorkShare {
  private readonly stopper = new AbortController();
  readonly signal: AbortSignal = this.stopper.signal;
  private turnMs = 0;
  private turnEnds: Promise<unknown> | undefined;

  constructor(
    private readonly threads: SampleThreads,
    private readonly lockstep: () => boolean,
  ) {}

  async run<K extends JobKind>(job: Job<K>): Promise<JobResults[K]> {
    this.signal.throwIfAborted();
    const [ms, lockstep] = [expectedMs(job), this.lockstep()];
    if (lockstep && ms <= TINY_MS) return this.inline(() => runJob(job));
    return this.threads.for(ms, lockstep).run(job as Job, this) as Promise<JobResults[K]>;
  }

  /** For what is tiny, or needs the source, which only the serving thread has. */
  async inline<T>(work: () => T): Promise<T> {
    if (this.turnMs > TURN_MS) await this.turnEnds;
    this.signal.throwIfAborted();
    this.turnEnds ??= nextTurn().then(() => ([this.turnMs, this.turnEnds] = [0, undefined]));
    const started = performance.now();
    try {
      return work();
    } finally {
      this.turnMs += performance.now() - started;
    }
  }

  /** Gives up the work in hand, and refuses any more. */
  stop(): void {
    this.stopper.abort();
  }
}
