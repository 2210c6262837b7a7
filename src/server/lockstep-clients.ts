import type { SchedulerLike, Subscription as Timer } from 'rxjs';
import { RefusalError } from '../wire/request.js';
import type { LockstepClient } from '../wire/status.js';
import type { Feed } from './frame-queue.js';

interface Place {
  readonly feed: Feed;
  /** Runs while the client is away. */
  expiry?: Timer;
}

export interface RosterOptions {
  /** How many clients must have joined before the first frame. */
  readonly clients: number;
  readonly graceSeconds: number;
  readonly mostPlaces: number;
  readonly scheduler: SchedulerLike;
  readonly log: (line: string) => void;
  readonly onExpiry: () => void;
}

/** The lock-step clients' places, which outlive their connections. */
export class Roster {
  private readonly places = new Map<string, Place>();
  private started = false;

  constructor(private readonly options: RosterOptions) {}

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
    for (const { feed } of this.places.values()) credit = Math.min(credit, feed.credit);
    return credit;
  }

  *feeds(): Iterable<Feed> {
    for (const { feed } of this.places.values()) yield feed;
  }

  describe(): LockstepClient[] {
    return [...this.places].map(([name, { feed, expiry }]) => ({
      name,
      connected: !expiry,
      awaited: feed.credit <= 0,
    }));
  }

  /** Returns the feed kept under that name, or else gives `fresh` a new place. */
  join(name: string, fresh: Feed): Feed {
    const place = this.places.get(name);
    if (place && !place.expiry) {
      throw new RefusalError(
        'name-taken',
        `a lock-step client called ${JSON.stringify(name)} is already connected`,
      );
    }
    if (!place && this.size >= this.options.mostPlaces) {
      throw new RefusalError('forbidden', `all ${this.size} lock-step places are taken`);
    }
    place?.expiry?.unsubscribe();
    place?.feed.resubscribe(fresh.subscription);
    const feed = place?.feed ?? fresh;
    this.places.set(name, { feed });
    this.started ||= this.missing === 0;
    this.report(name, place ? 'rejoined' : 'joined');
    return feed;
  }

  leave(name: string): void {
    this.places.delete(name);
    this.report(name, 'left');
  }

  /** Keeps the place of a client whose connection was lost. */
  hold(name: string): void {
    const { graceSeconds, scheduler, onExpiry } = this.options;
    const place = this.places.get(name)!;
    place.feed.rewind();
    place.expiry = scheduler.schedule(() => {
      this.places.delete(name);
      this.report(name, 'did not return, and has lost its place');
      onExpiry();
    }, 1000 * graceSeconds);
    this.report(name, `was cut off; its place is kept for ${graceSeconds} s`);
  }

  close(): void {
    for (const { expiry } of this.places.values()) expiry?.unsubscribe();
    this.places.clear();
  }

  private report(name: string, what: string): void {
    this.options.log(`lock-step client ${JSON.stringify(name)} ${what}`);
  }
}
