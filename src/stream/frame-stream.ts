import { concatMap, defer, map, type Observable, type SchedulerLike, share } from 'rxjs';
import { InputError, wholeNumber } from '../errors.js';
import type { ChannelEvent } from '../models/world.js';
import { iterate } from './iterate.js';
import { checkedSpeed, Timeline, type TimelineOptions } from './timeline.js';
import type { Frame, FrameSource, SinrSample, StreamInfo } from './types.js';

export interface PlayOptions {
  /** The first frame's index. */
  readonly from?: number;
  /** How many frames. Without it the stream runs to its source's end, which a scenario lacks. */
  readonly frames?: number;
  /** `fast`, the default, never waits; `realtime` follows the clock. */
  readonly pace?: 'fast' | 'realtime';
  /** Stream seconds per second at realtime pace. */
  readonly speed?: number;
  /** Start again at a trace's end. */
  readonly loop?: boolean;
  readonly scheduler?: SchedulerLike;
}

/**
 * The observables share one run, which starts with the first subscriber and stops with the last.
 * Each `for await` is a run of its own, and waits for the loop's body.
 */
export interface FrameStream extends AsyncIterable<Frame> {
  readonly info: StreamInfo;
  readonly frames$: Observable<Frame>;
  readonly sinr$: Observable<SinrSample>;
  readonly events$: Observable<ChannelEvent>;
}

const sources = new WeakMap<object, FrameSource>();

/** What a stream plays. Undefined for anything else. */
export function sourceOf(stream: unknown): FrameSource | undefined {
  return sources.get(stream as object);
}

/** Checks the options. */
export function timelineOptions(source: FrameSource, play: PlayOptions): TimelineOptions {
  const [first, end] = source.range;
  const { from = first, frames, pace = 'fast', speed = 1, scheduler } = play;
  checkedSpeed(speed);
  wholeNumber('from', from, first, end - 1);
  if (pace !== 'fast' && pace !== 'realtime') {
    throw new InputError(`pace must be fast or realtime, not ${String(pace)}`);
  }
  if (frames !== undefined)
    wholeNumber('frames', frames, 0, source.nextFrom ? Number.MAX_SAFE_INTEGER : end - from);
  return {
    from,
    frames: frames ?? Infinity,
    realtime: pace === 'realtime',
    speed,
    loop: play.loop,
    scheduler,
  };
}

export function frameStream(source: FrameSource, play: PlayOptions = {}): FrameStream {
  const options = timelineOptions(source, play);
  const frames$ = defer(() => new Timeline(source, options).frames$).pipe(share());
  const stream: FrameStream = {
    info: source.info,
    frames$,
    sinr$: frames$.pipe(map(({ index, time, sinr, se }) => ({ index, time, sinr, se }))),
    events$: frames$.pipe(concatMap(({ events }) => events)),
    [Symbol.asyncIterator]: () => iterate(source, options),
  };
  sources.set(stream, source);
  return stream;
}
