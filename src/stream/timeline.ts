import { Observable, type SchedulerLike, Subject, type Subscriber, type Subscription } from 'rxjs';
import { InputError, wholeNumber } from '../errors.js';
import { monotonicScheduler } from './clock.js';
import { EXTENT, type Extent, type Frame, type FrameSource, type Tick } from './types.js';

export interface TimelineOptions {
  /** Follow the clock; otherwise go as fast as demand allows. */
  readonly realtime?: boolean;
  readonly speed?: number;
  readonly from?: number;
  /** Complete after this many frames, or at the source's end. Without it, rest there for a seek. */
  readonly frames?: number;
  /** Start again at the source's end. */
  readonly loop?: boolean;
  /** How many more frames the consumer can take. Call `wake` when that has grown. */
  readonly demand?: () => number;
  /** How much of a frame is needed; all of it by default. */
  readonly extentAt?: (index: number) => Extent;
  /** May deal with a frame that nobody needs to have made, and then returns true. */
  readonly skip?: (index: number) => boolean;
  /** Called each time the timeline comes to rest at the source's end. */
  readonly onEnd?: () => void;
  readonly scheduler?: SchedulerLike;
}

/** After this much work in one go, the event loop gets a turn. */
const SLICE_MS = 4;
const SLICE_TICKS = 1024;

export function checkedSpeed(speed: number): number {
  if (speed >= 1e-6 && speed <= 1e6) return speed;
  throw new InputError(`the speed must be from 1e-6 to 1e6, not ${speed}`);
}

/** Decides when each frame is made. RxJS has no backpressure, so demand drives the ticks. */
export class Timeline {
  /** For one subscriber, whose leaving stops the work. */
  readonly frames$: Observable<Frame>;
  paused = false;
  speed = 1;
  private nextTick = 0;
  /** Ticks whose frames have not come back, after `stale` more that a seek has made worthless. */
  private inFlight: number[] = [];
  private stale = 0;
  private emitted = 0;
  private stepsLeft = 0;
  /** Each frame's due time is reckoned from this, so lateness never accumulates. */
  private anchor: { ticks: number; ms: number } | undefined;
  private timer: Subscription | undefined;
  private awake = false;
  private sliceStarted = -Infinity;
  private subscriber: Subscriber<Frame> | undefined;
  private readonly ticks$ = new Subject<Tick>();
  private readonly scheduler: SchedulerLike;

  constructor(
    private readonly source: FrameSource,
    private readonly options: TimelineOptions = {},
  ) {
    this.scheduler = options.scheduler ?? monotonicScheduler;
    this.seek(options.from ?? source.range[0]);
    this.setSpeed(options.speed ?? 1);
    this.frames$ = new Observable((subscriber) => {
      this.subscriber = subscriber;
      subscriber.add(() => this.timer?.unsubscribe());
      this.wake();
      return this.ticks$.pipe(source.frames).subscribe({
        next: (frame) => {
          if (this.stale > 0) {
            this.stale--;
          } else {
            this.inFlight.shift();
            if (frame) {
              this.emitted++;
              subscriber.next(frame);
            }
          }
          this.wake();
        },
        error: (error: unknown) => subscriber.error(error),
      });
    });
  }

  /** The next frame to be emitted. */
  get nextIndex(): number {
    return this.inFlight[0] ?? this.upcoming;
  }

  get ended(): boolean {
    return this.inFlight.length === 0 && this.exhausted;
  }

  /** How late the next frame is. */
  get lagSeconds(): number {
    if (!this.anchor || this.paused || this.ended) return 0;
    return (
      Math.max(0, this.scheduler.now() - this.dueMs(this.anchor.ticks - this.inFlight.length)) /
      1000
    );
  }

  /** While a frame is being emitted: how late it is, if the clock set its time. */
  get latenessSeconds(): number | undefined {
    if (!this.anchor || this.paused) return undefined;
    return (
      Math.max(0, this.scheduler.now() - this.dueMs(this.anchor.ticks - this.inFlight.length - 1)) /
      1000
    );
  }

  pause(): void {
    this.paused = true;
    this.stepsLeft = 0;
  }

  resume(): void {
    if (!this.paused) return;
    this.paused = false;
    this.stepsLeft = 0;
    this.restartClock();
  }

  /** Pauses, then lets `frames` more through without waiting for the clock. */
  step(frames: number): void {
    this.paused = true;
    this.stepsLeft += frames;
    this.wake();
  }

  seek(index: number): void {
    const [first, end] = this.source.range;
    this.nextTick = wholeNumber('the frame to go to', index, first, end - 1);
    this.stale += this.inFlight.length;
    this.inFlight = [];
    this.stepsLeft = 0;
    this.restartClock();
  }

  setSpeed(speed: number): void {
    this.speed = checkedSpeed(speed);
    this.restartClock();
  }

  wake(): void {
    if (this.awake) return;
    this.awake = this.schedule(0);
  }

  /** Like `wake`, but without giving the event loop a turn first if it has had one lately. */
  hurry(): void {
    this.wake();
    this.tickWhilePossible();
  }

  /** The next tick, past any frames that are missing. */
  private get upcoming(): number {
    const { source, nextTick } = this;
    const index = source.nextFrom?.(nextTick) ?? nextTick;
    const [first, end] = source.range;
    return index >= end && this.options.loop ? (source.nextFrom?.(first) ?? first) : index;
  }

  private get exhausted(): boolean {
    const wanted = this.options.frames ?? Infinity;
    return this.upcoming >= this.source.range[1] || this.emitted + this.inFlight.length >= wanted;
  }

  private restartClock(): void {
    this.anchor = undefined;
    this.wake();
  }

  private dueMs(ticks: number): number {
    return this.anchor!.ms + (1000 * ticks * this.source.info.stepSeconds) / this.speed;
  }

  private schedule(delayMs: number): boolean {
    if (!this.subscriber || this.subscriber.closed) return false;
    this.timer?.unsubscribe();
    this.timer = this.scheduler.schedule(() => this.run(), delayMs);
    return true;
  }

  private run(): void {
    // `awake` stays set throughout, since this loop already sees whatever a frame changes.
    this.awake = true;
    this.sliceStarted = this.scheduler.now();
    const delayMs = this.tickWhilePossible();
    this.awake = false;
    if (delayMs === 0) this.wake();
    else if (delayMs < Infinity) this.schedule(delayMs);
    else if (this.ended && this.options.frames !== undefined) this.subscriber?.complete();
    else if (this.ended) this.options.onEnd?.();
  }

  /** Returns how long to sleep; Infinity means until woken. */
  private tickWhilePossible(): number {
    const { scheduler, options } = this;
    for (let ticks = 0; !this.subscriber?.closed; ticks++) {
      if (this.exhausted || (this.paused && this.stepsLeft === 0)) break;
      if (this.inFlight.length + this.stale >= this.source.lookahead) break;
      if (this.inFlight.length >= (options.demand?.() ?? Infinity)) break;
      const now = scheduler.now();
      if (ticks === SLICE_TICKS || now - this.sliceStarted > SLICE_MS) return 0;
      if (this.paused) {
        this.stepsLeft--;
      } else if (options.realtime) {
        this.anchor ??= { ticks: 0, ms: now };
        const wait = this.dueMs(this.anchor.ticks) - now;
        if (wait > 0) return wait;
        this.anchor.ticks++;
      }
      const index = this.upcoming;
      this.nextTick = index + 1;
      if (this.inFlight.length === 0 && options.skip?.(index)) continue;
      this.inFlight.push(index);
      this.ticks$.next({ index, extent: options.extentAt?.(index) ?? EXTENT.metrics });
    }
    return Infinity;
  }
}
