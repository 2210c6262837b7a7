import { InputError } from '../errors.js';
import type { ChannelEvent } from '../model/types.js';
import { LIMITS } from '../scenario/limits.js';
import type { FrameView } from '../wire/frame.js';
import type { Subscription } from './subscription.js';

/** A frame on its way to one client. It is encoded only when the client can take it. */
export interface Parcel {
  readonly frame: FrameView;
  readonly bytes: number;
  dropped: number;
  discontinuity: boolean;
  /** Given when it is first sent. */
  sequence: number;
}

/** About what a frame holds in memory. */
function sizeOf({ H, users, subcarriers, events }: FrameView): number {
  let bytes = 1024 + 24 * users * subcarriers + (H?.byteLength ?? 0);
  for (const event of events) {
    bytes += 256 * (event.type === 'cluster-born' ? 1 + event.cluster.scatterers.length : 1);
  }
  return bytes;
}

/**
 * One client's queue. A viewer's is bounded by dropping its oldest frames. A lock-step client's is
 * bounded by its credit, and keeps what was sent until it is acknowledged.
 */
export class Feed {
  private waiting: Parcel[] = [];
  private waitingBytes = 0;
  private unacknowledged: Parcel[] = [];
  private lastSent = 0;
  private lastAcknowledged = 0;
  /** The events of frames that `every` passed over. */
  private held: ChannelEvent[] = [];
  /** The index that would follow without a gap. */
  private expected: number | undefined;
  private discontinuity = true;
  private largestBytes = 1;

  constructor(
    public subscription: Subscription,
    private readonly limitBytes: number,
  ) {}

  get lossless(): boolean {
    return this.subscription.lockstepName !== undefined;
  }

  get empty(): boolean {
    return this.waiting.length === 0;
  }

  /** How many more frames a lock-step client's window, and the bound in bytes, leave room for. */
  get credit(): number {
    const fitting =
      this.expected === undefined ? 1 : Math.floor(this.limitBytes / this.largestBytes);
    const window = Math.min(this.subscription.window, Math.max(1, fitting));
    return window - this.waiting.length - this.unacknowledged.length;
  }

  resubscribe(subscription: Subscription): void {
    this.subscription = subscription;
    if (this.waiting.length > 0) this.waiting[0].discontinuity = true;
    // Frames that were queued without a topic now wanted cannot bring it, so mark the next one too.
    this.discontinuity ||= this.waiting.length === 0 || !this.lossless;
  }

  offer(frame: FrameView): void {
    const { topics, every, maxQueuedFrames } = this.subscription;
    if (frame.index !== this.expected || this.held.length > LIMITS.eventsPerFrame) this.breakOff();
    this.expected = frame.index + 1;
    // A lock-step client may rejoin with other topics, so its frames are kept whole.
    const wantsEvents = this.lossless || topics.has('events');
    if (wantsEvents) for (const event of frame.events) this.held.push(event);
    if (frame.index % every !== 0) return;

    const H = this.lossless || topics.has('channel') ? frame.H : undefined;
    const kept = { ...frame, H, events: this.held };
    const bytes = sizeOf(kept);
    this.waiting.push({
      frame: kept,
      bytes,
      dropped: 0,
      discontinuity: this.discontinuity,
      sequence: 0,
    });
    this.waitingBytes += bytes;
    this.largestBytes = Math.max(this.largestBytes, bytes);
    this.held = [];
    this.discontinuity = false;

    if (this.lossless) return;
    while (
      this.waiting.length > 1 &&
      (this.waitingBytes > this.limitBytes || this.waiting.length > maxQueuedFrames)
    ) {
      const oldest = this.shift();
      this.waiting[0].dropped += oldest.dropped + 1;
      this.waiting[0].discontinuity = true;
    }
  }

  /** The next parcel, if there is one and the window is open. */
  take(): Parcel | undefined {
    if (this.waiting.length === 0) return undefined;
    if (this.lastSent - this.lastAcknowledged >= this.subscription.window) return undefined;
    const parcel = this.shift();
    parcel.sequence = ++this.lastSent;
    if (this.lossless) this.unacknowledged.push(parcel);
    return parcel;
  }

  acknowledge(sequence: number): void {
    if (sequence > this.lastSent) {
      throw new InputError(
        `delivery ${sequence} cannot be acknowledged: the last one sent is ${this.lastSent}`,
      );
    }
    if (sequence <= this.lastAcknowledged) return;
    this.unacknowledged.splice(0, sequence - this.lastAcknowledged);
    this.lastAcknowledged = sequence;
  }

  /** After a seek: forgets the frames of the old position that were not sent yet. */
  clear(): void {
    this.waiting = [];
    this.waitingBytes = 0;
    this.breakOff();
  }

  /** After a lost connection: what was not acknowledged is sent again, under the same numbers. */
  rewind(): void {
    for (const { bytes } of this.unacknowledged) this.waitingBytes += bytes;
    this.waiting = [...this.unacknowledged, ...this.waiting];
    this.unacknowledged = [];
    this.lastSent = this.lastAcknowledged;
  }

  private breakOff(): void {
    this.held = [];
    this.discontinuity = true;
  }

  private shift(): Parcel {
    const parcel = this.waiting.shift()!;
    this.waitingBytes -= parcel.bytes;
    return parcel;
  }
}
