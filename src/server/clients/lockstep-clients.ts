import type { SchedulerLike, Subscription as Timer } from 'rxjs';
import { RefusalError } from '../../wire/request.js';
import type { LockstepClient } from '../../wire/status.js';
import type { FrameQueue } from './frame-queue.js';

interface Place {
  readonly queue: FrameQueue;
  /** Runs while the client is away. */
  expiry?: Timer;
}

export interface LockstepOptions {
  /** How many clients must have joined before the first frame. */
  readonly clients: number;
  readonly graceSeconds: number;
  readonly maxPlaces: number;
  readonly scheduler: SchedulerLike;
  readonly log: (line: string) => void;
  readonly onExpiry: () => void;
  /** A place is gone, for whatever reason. */
  readonly onVacated: (queue: FrameQueue) => void;
}

/** The lock-step clients' places, which outlive their connections. */
export class LockstepClients {
  private readonly places = new Map<string, Place>();
  private started = false;

  constructor(private readonly options: LockstepOptions) {}

  get size(): number {
    return this.places.size;
  }

  get missing(): number {
    return Math.max(0, (this.started ? 1 : this.options.clients) - this.places.size);
  }

  /** How many frames every client has room for. */
  get credit(): number {
    if (this.missing > 0) return 0;
    let credit = Infinity;
    for (const { queue } of this.places.values()) credit = Math.min(credit, queue.credit);
    return credit;
  }

  *queues(): Iterable<FrameQueue> {
    for (const { queue } of this.places.values()) yield queue;
  }

  describe(): LockstepClient[] {
    return [...this.places].map(([name, { queue, expiry }]) => ({
      name,
      connected: !expiry,
      awaited: queue.credit <= 0,
    }));
  }

  /** Returns the queue kept under that name, or else gives `fresh` a new place. */
  join(name: string, fresh: FrameQueue): FrameQueue {
    const place = this.places.get(name);
    if (place && !place.expiry) {
      throw new RefusalError(
        'name-taken',
        `a lock-step client called ${JSON.stringify(name)} is already connected`,
      );
    }
    if (!place && this.size >= this.options.maxPlaces) {
      throw new RefusalError('forbidden', `all ${this.size} lock-step places are taken`);
    }
    place?.expiry?.unsubscribe();
    place?.queue.resubscribe(fresh.subscription);
    const queue = place?.queue ?? fresh;
    this.places.set(name, { queue });
    this.started ||= this.missing === 0;
    this.report(name, place ? 'rejoined' : 'joined');
    return queue;
  }

  leave(name: string): void {
    this.vacate(name);
    this.report(name, 'left');
  }

  /** Keeps the place of a client whose connection was lost. */
  hold(name: string): void {
    const { graceSeconds, scheduler, onExpiry } = this.options;
    const place = this.places.get(name)!;
    place.queue.rewind();
    place.expiry = scheduler.schedule(() => {
      this.vacate(name);
      this.report(name, 'did not return, and has lost its place');
      onExpiry();
    }, 1000 * graceSeconds);
    this.report(name, `was cut off; its place is kept for ${graceSeconds} s`);
  }

  close(): void {
    for (const [name, { expiry }] of this.places) {
      expiry?.unsubscribe();
      this.vacate(name);
    }
  }

  private vacate(name: string): void {
    this.options.onVacated(this.places.get(name)!.queue);
    this.places.delete(name);
  }

  private report(name: string, what: string): void {
    this.options.log(`lock-step client ${JSON.stringify(name)} ${what}`);
  }
}
