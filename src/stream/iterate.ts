import { Timeline, type TimelineOptions } from './timeline.js';
import type { Frame, FrameSource } from './types.js';

/** Frames on demand: no more are made than the source's lookahead beyond the one being used. */
export async function* iterate(
  source: FrameSource,
  options: TimelineOptions,
  stop?: AbortSignal,
): AsyncGenerator<Frame> {
  const ready: Frame[] = [];
  let ending: { error?: unknown } | undefined;
  let notify = (): void => undefined;
  const timeline = new Timeline(source, {
    ...options,
    demand: () => source.lookahead - ready.length,
  });
  const end = (how: { error?: unknown }): void => {
    ending = how;
    notify();
  };
  const subscription = timeline.frames$.subscribe({
    next(frame) {
      ready.push(frame);
      notify();
    },
    error: (error: unknown) => end({ error }),
    complete: () => end({}),
  });
  stop?.addEventListener('abort', () => notify());
  try {
    while (!stop?.aborted) {
      if (ready.length === 0) timeline.hurry();
      const frame = ready.shift();
      if (frame) {
        timeline.wake();
        yield frame;
      } else if (!ending) {
        await new Promise<void>((resolve) => (notify = resolve));
      } else if ('error' in ending) {
        throw ending.error;
      } else {
        return;
      }
    }
  } finally {
    subscription.unsubscribe();
  }
}
