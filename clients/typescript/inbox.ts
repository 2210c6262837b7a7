import { defer, type Observable, Subject } from 'rxjs';
import type { DeliveredFrame } from '../../src/wire/frame.js';

interface Entry {
  readonly frame: DeliveredFrame;
  /** Tells the server, over the connection that the frame came by. */
  readonly acknowledge: () => void;
  /** It is to be acknowledged in its turn without being shown. */
  skip: boolean;
}

/**
 * Frames that have arrived and wait for the program. Each is acknowledged only once the program is
 * done with it, so the window of credit bounds this queue.
 */
export class Inbox {
  readonly frames$: Observable<DeliveredFrame>;
  /** The sequence number of the last frame that the program was given. */
  lastGiven = 0;
  private entries: Entry[] = [];
  private readonly subject = new Subject<DeliveredFrame>();
  private looping = false;
  /** Set while a loop waits for its next frame. */
  private wake: ((frame?: DeliveredFrame) => void) | undefined;
  /** The frame in a loop's body. */
  private inUse: Entry | undefined;
  private onDrained: (() => void) | undefined;
  private ending: { error?: Error } | undefined;

  constructor() {
    this.frames$ = defer(() => {
      // Not at once, so that all who subscribe in one go see the same first frame.
      queueMicrotask(() => this.pump());
      return this.subject;
    });
  }

  add(frame: DeliveredFrame, acknowledge: () => void, skip: boolean): void {
    this.entries.push({ frame, acknowledge, skip });
    this.pump();
  }

  /** After a seek, the frames from before it are of no use. */
  skipAll(): void {
    this.onDrained = undefined;
    for (const entry of this.entries) entry.skip = true;
    this.pump();
  }

  /** Forgets the frames up to one that the client's samples have left behind. */
  pass(sequence: number): void {
    const kept = this.entries.filter(({ frame }) => frame.sequence > sequence);
    if (kept.length > 0 && kept.length < this.entries.length)
      kept[0] = { ...kept[0], frame: { ...kept[0].frame, discontinuity: true } };
    this.entries = kept;
  }

  /** After a reconnection, the server sends again whatever still matters. */
  clear(): void {
    this.onDrained = undefined;
    this.entries = [];
  }

  /** Calls `action` once the program asks for a frame beyond those here, unless a seek comes first. */
  whenDrained(action: () => void): void {
    this.onDrained = action;
    this.pump();
  }

  /** Ends the stream behind the frames that have arrived. */
  end(error?: Error): void {
    this.ending ??= { error };
    this.pump();
  }

  async *iterate(): AsyncGenerator<DeliveredFrame> {
    if (this.looping) throw new Error('only one loop at a time may take the frames of a client');
    this.looping = true;
    try {
      for (;;) {
        const frame = await new Promise<DeliveredFrame | undefined>((resolve) => {
          this.wake = resolve;
          this.pump();
        });
        if (frame) yield frame;
        else if (this.ending?.error) throw this.ending.error;
        else return;
      }
    } finally {
      // A loop that threw looks like one that broke off, so its last frame stays unacknowledged.
      this.looping = false;
      queueMicrotask(() => this.pump());
    }
  }

  private pump(): void {
    while (this.looping ? this.wake : this.subject.observed) {
      this.inUse?.acknowledge();
      const entry = (this.inUse = this.entries.shift());
      if (!entry) {
        this.onDrained?.();
        break;
      }
      if (entry.skip) continue;
      this.lastGiven = entry.frame.sequence;
      const { wake } = this;
      this.wake = undefined;
      this.inUse = undefined;
      this.subject.next(entry.frame);
      if (wake) {
        this.inUse = entry;
        wake(entry.frame);
      } else {
        entry.acknowledge();
      }
    }
    if (this.entries.length === 0) this.finishIfEnded();
  }

  private finishIfEnded(): void {
    if (!this.ending) return;
    if (this.ending.error) this.subject.error(this.ending.error);
    else this.subject.complete();
    this.wake?.();
    this.wake = undefined;
  }
}
