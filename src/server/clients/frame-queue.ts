import { InputError } from '../../errors.js';
import { LIMITS } from '../../scenario/limits.js';
import type { IndexedChannel } from '../../signal/link/types.js';
import { EXTENT, type Extent, type StreamInfo } from '../../stream/types.js';
import type { FrameView } from '../../wire/frame.js';
import { MAX_WINDOW } from '../../wire/request.js';
import type { ChannelEvent } from '../../models/world.js';
import { FramePlaces, type Position } from './frame-places.js';
import { extentOf, subcarriersOf, type Subscription } from './subscription.js';

/** A frame on its way to one client. It is encoded only when the client can take it. */
interface QueuedFrame {
  /** It may lack parts that nobody wanted when it was made. */
  frame: FrameView;
  /** The client may have its H. */
  readonly keepsChannel: boolean;
  readonly bytes: number;
  readonly place: number;
  dropped: number;
  discontinuity: boolean;
}

export interface SentFrame extends QueuedFrame {
  readonly sequence: number;
  /** The one that it was last sent under. */
  readonly subscription: Subscription;
  /** How much of the client's own waveform has gone through it. */
  samplesSent: number;
}

/** With every user, on the subcarriers that the client chose. */
export function channelOf(
  { frame, subscription }: SentFrame,
  { noiseVariance }: StreamInfo,
): IndexedChannel {
  const { index, antennas, users } = frame;
  const subcarrierIds = subscription.subcarriers;
  const H = subcarriersOf(frame.H!, frame, subscription);
  return {
    index,
    subcarriers: subcarrierIds?.length ?? frame.subcarriers,
    subcarrierIds,
    antennas,
    users,
    H,
    estimate: frame.estimate && subcarriersOf(frame.estimate, frame, subscription),
    noiseVariance,
  };
}

/** A block can be scored for this many deliveries beyond the window, as far as the bytes allow. */
const SCORING_GRACE = 64;
/** Past this, a new world state takes the place of the events. */
const MAX_ABSORBED_EVENTS = 20_000;

/** About what a frame holds in memory. */
function sizeOf(
  { antennas, users, subcarriers, estimate }: FrameView,
  keepsChannel: boolean,
  events: readonly ChannelEvent[],
): number {
  let bytes = 1024 + (24 + (keepsChannel ? 8 * antennas : 0)) * users * subcarriers;
  bytes += estimate?.byteLength ?? 0;
  for (const event of events) {
    bytes += 256 * (event.type === 'cluster-born' ? 1 + event.cluster.scatterers.length : 1);
  }
  return bytes;
}

/**
 * One client's queue. A viewer's is bounded by dropping its oldest frames. A lock-step client's is
 * bounded by its credit, and keeps what was sent until it is acknowledged.
 */
export class FrameQueue {
  private waiting: QueuedFrame[] = [];
  private waitingBytes = 0;
  private unacknowledged: SentFrame[] = [];
  /** The latest frames that were sent with a link block. */
  private readonly scorable = new Map<number, SentFrame>();
  private lastSent = 0;
  private lastAcknowledged = 0;
  /** The events of frames that `every` passed over. */
  private held: ChannelEvent[] = [];
  /** The index that would follow without a gap. */
  private expected: number | undefined;
  private discontinuity = true;
  private dropped = 0;
  private largestBytes = 1;
  readonly places = new FramePlaces();

  constructor(
    public subscription: Subscription,
    private readonly limitBytes: number,
    private readonly onDrop?: () => void,
  ) {}

  get lossless(): boolean {
    return this.subscription.lockstepName !== undefined;
  }

  get acknowledged(): number {
    return this.lastAcknowledged;
  }

  get empty(): boolean {
    return this.waiting.length === 0;
  }

  /** How many more frames a lock-step client's window, and the bound in bytes, leave room for. */
  get credit(): number {
    if (this.subscription.samplesOnly) return this.places.reached - this.places.offered;
    const fitting =
      this.expected === undefined ? 1 : Math.floor(this.limitBytes / this.largestBytes);
    const window = Math.min(this.subscription.window, Math.max(1, fitting));
    return window - this.waiting.length - this.unacknowledged.length;
  }

  resubscribe(subscription: Subscription): void {
    this.subscription = subscription;
    // Frames that were queued without their H can make no samples.
    while (subscription.link && this.waiting.some(({ keepsChannel }) => !keepsChannel))
      this.dropOldest();
    if (this.waiting.length > 0) this.waiting[0].discontinuity = true;
    // Frames that were queued without a topic now wanted cannot bring it, so mark the next one too.
    this.discontinuity ||= this.waiting.length === 0 || !this.lossless;
  }

  /** Whether it would keep the stream's next frame, which has this index. */
  wants(index: number): boolean {
    return this.places.next(index) >= this.places.passed && !this.subscription.samplesOnly;
  }

  /** How much of the stream's next frame it would send. */
  extentAt(index: number): Extent {
    const { subscription } = this;
    return index % subscription.every === 0 && !subscription.samplesOnly
      ? extentOf(subscription)
      : EXTENT.events;
  }

  /** In place of `offer`, for a frame that it does not want. */
  skip(): void {
    this.places.offered++;
    this.breakOff();
  }

  offer(frame: FrameView): void {
    if (!this.wants(frame.index)) return this.skip();
    const place = this.places.offered++;
    const { topics, every, maxQueuedFrames, link, newest } = this.subscription;
    if (frame.index !== this.expected || this.held.length > LIMITS.eventsPerFrame) this.breakOff();
    this.expected = frame.index + 1;
    // A lock-step client may rejoin with other topics, so its frames are kept whole.
    const wantsEvents = this.lossless || topics.has('events');
    if (wantsEvents) for (const event of frame.events) this.held.push(event);
    if (frame.index % every !== 0) return;

    while (newest && this.waiting.length > 0) this.absorbLast();
    const keepsChannel = this.lossless || link !== undefined || topics.has('channel');
    const [H, estimate] = keepsChannel ? [frame.H, frame.estimate] : [];
    // Paths are made as a frame is sent, so they never wait here.
    const kept = { ...frame, H, estimate, paths: undefined, events: this.held };
    // The events of a frame that keeps giving way are bounded by their number instead.
    const bytes = sizeOf(kept, keepsChannel, newest ? [] : this.held);
    this.waiting.push({
      frame: kept,
      keepsChannel,
      bytes,
      place,
      dropped: this.dropped,
      discontinuity: this.discontinuity,
    });
    this.waitingBytes += bytes;
    this.largestBytes = Math.max(this.largestBytes, bytes);
    this.held = [];
    this.discontinuity = false;
    this.dropped = 0;

    if (this.lossless) return;
    while (
      this.waiting.length > 1 &&
      (this.waitingBytes > this.limitBytes || this.waiting.length > maxQueuedFrames)
    ) {
      this.dropOldest();
    }
  }

  /** The next frame, if there is one and the window is open. */
  take(): SentFrame | undefined {
    if (this.waiting.length === 0) return undefined;
    if (this.lastSent - this.lastAcknowledged >= this.subscription.window) return undefined;
    const { subscription, scorable } = this;
    const entry = Object.assign(this.shift(), {
      sequence: ++this.lastSent,
      subscription,
      samplesSent: 0,
    });
    if (this.lossless) this.unacknowledged.push(entry);
    if (subscription.link) {
      scorable.set(entry.sequence, entry);
      const most = Math.min(
        subscription.window + SCORING_GRACE,
        MAX_WINDOW,
        this.limitBytes / this.largestBytes,
      );
      while (scorable.size > Math.max(1, most)) scorable.delete(scorable.keys().next().value!);
    }
    return entry;
  }

  /** A lock-step client's delivery that it has not acknowledged. */
  inHand(sequence: number): SentFrame {
    const entry = this.unacknowledged.find((sent) => sent.sequence === sequence);
    if (entry) return entry;
    const state = sequence > this.lastSent ? 'not been sent' : 'been acknowledged';
    throw new InputError(
      `delivery ${sequence} has ${state}; send a waveform through a frame before taking the next`,
    );
  }

  withLink(sequence: number): SentFrame {
    const entry = this.scorable.get(sequence);
    if (entry?.subscription.link) return entry;
    if (!this.subscription.link) throw new InputError('scoring needs the link topic');
    throw new InputError(
      `delivery ${sequence} is not among the last ${this.scorable.size} that had a link block; score each frame soon after it comes`,
    );
  }

  acknowledge(sequence: number): void {
    if (sequence > this.lastSent) {
      throw new InputError(
        `delivery ${sequence} cannot be acknowledged: the last one sent is ${this.lastSent}`,
      );
    }
    if (sequence <= this.lastAcknowledged) return;
    const last = this.unacknowledged.splice(0, sequence - this.lastAcknowledged).at(-1);
    if (last) this.places.done = last.place + 1;
    this.lastAcknowledged = sequence;
  }

  /** The first frame that no sample has reached, and that a lock-step client is not done with. */
  present(nextIndex: number): Position {
    const least = this.places.reached;
    const held = [...this.unacknowledged, ...this.waiting].find(({ place }) => place >= least);
    if (held) return { index: held.frame.index, place: held.place };
    const { every } = this.subscription;
    const place = this.places.next(nextIndex);
    const index = every * Math.ceil((nextIndex + Math.max(0, least - place)) / every);
    return { index, place: place + index - nextIndex };
  }

  /** Does without the frames before a place. The program has seen the deliveries up to `seen`. */
  pass(place: number, seen: number): void {
    this.places.passed = Math.max(this.places.passed, place);
    let unseen = false;
    while (this.unacknowledged[0]?.place < place) {
      this.lastAcknowledged = this.unacknowledged.shift()!.sequence;
      unseen = this.lastAcknowledged > seen;
    }
    while (this.waiting[0]?.place < place) {
      // One that was to be sent again keeps its number.
      if ('sequence' in this.shift()) this.lastAcknowledged = ++this.lastSent;
      unseen = true;
    }
    if (unseen && this.waiting.length > 0) this.waiting[0].discontinuity = true;
    else if (unseen) this.breakOff();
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

  /** Passes over the last frame that waits, in favour of the one being offered. */
  private absorbLast(): void {
    const { frame, bytes, dropped, discontinuity } = this.waiting.pop()!;
    this.waitingBytes -= bytes;
    this.dropped += dropped;
    if (frame.events.length > MAX_ABSORBED_EVENTS) this.breakOff();
    if (this.discontinuity) return;
    const events = frame.events as ChannelEvent[];
    for (const event of this.held) events.push(event);
    this.held = events;
    this.discontinuity = discontinuity;
  }

  private dropOldest(): void {
    this.onDrop?.();
    const dropped = this.shift().dropped + 1;
    const next = this.waiting.at(0);
    if (next) Object.assign(next, { dropped: next.dropped + dropped, discontinuity: true });
    else this.dropped += dropped;
  }

  private shift(): QueuedFrame {
    const entry = this.waiting.shift()!;
    this.waitingBytes -= entry.bytes;
    return entry;
  }
}
