import { lastValueFrom, Subject, take as first, tap, toArray, VirtualTimeScheduler } from 'rxjs';
import { expect, it } from 'vitest';
import { emulate, evolve, InputError, loadScenario, measure, synthesize } from '../../src/index.js';
import { frameStream } from '../../src/stream/frame-stream.js';
import { liveSource } from '../../src/stream/live-source.js';
import { Timeline } from '../../src/stream/timeline.js';
import { BUSY, framesOf, take } from '../support/frames.js';
import { range } from '../support/stats.js';

/** A source that notes each tick, in virtual time. */
function watched(onTick = () => undefined) {
  const source = liveSource(loadScenario(BUSY));
  const ticks = [];
  const note = (index) => {
    ticks.push(index);
    onTick(index);
  };
  return {
    ticks,
    scheduler: new VirtualTimeScheduler(),
    source: {
      ...source,
      frames: (ticks$) =>
        ticks$.pipe(
          tap(({ index }) => note(index)),
          source.frames,
        ),
    },
  };
}

it('gives frames$, sinr$ and events$ from one run', async () => {
  const { source, ticks } = watched();
  const { frames$, sinr$, events$ } = frameStream(source, { from: 10, frames: 300 });
  const [frames, samples, events] = await Promise.all(
    [frames$, sinr$, events$].map((each) => lastValueFrom(each.pipe(toArray()))),
  );
  expect(ticks).toEqual(range(300, 10));
  expect(frames).toEqual(framesOf(BUSY, ticks));
  expect(samples).toEqual(frames.map(({ index, time, sinr, se }) => ({ index, time, sinr, se })));
  expect(events.length).toBeGreaterThan(10);
  expect(events).toEqual(frames.flatMap((frame) => frame.events));
});

it('does no work before a subscription or after its end', () => {
  const { source, ticks, scheduler } = watched();
  const { frames$ } = frameStream(source, { scheduler });
  scheduler.flush();
  expect(ticks).toEqual([]);
  frames$.pipe(first(5)).subscribe();
  scheduler.flush();
  expect(ticks).toEqual(range(5));
});

it('passes unsubscription up through the operators', () => {
  const ticks$ = new Subject();
  const subscription = ticks$.pipe(evolve(BUSY), synthesize(), measure()).subscribe();
  expect(ticks$.observed).toBe(true);
  subscription.unsubscribe();
  expect(ticks$.observed).toBe(false);
});

it("waits for a loop's body, and stops when the loop does", async () => {
  const { source, ticks } = watched();
  for await (const { index } of frameStream(source)) {
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(ticks.length).toBeLessThanOrEqual(index + 2);
    if (index === 3) break;
  }
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect(ticks.length).toBeLessThanOrEqual(5);
});

it('never overwrites a frame that it has emitted', async () => {
  const frames = await take(emulate(BUSY, { frames: 50 }));
  expect(frames[0]).toEqual(framesOf(BUSY, [0])[0]);
});

it('follows the clock without drift, and catches up after a stall without skipping', () => {
  const times = [];
  const lags = [];
  const { source, ticks, scheduler } = watched((index) => {
    times.push(scheduler.now());
    // Each frame takes 0.3 ms, and one takes 50.
    scheduler.frame += index === 100 ? 50 : 0.3;
    lags.push(timeline.lagSeconds);
  });
  const timeline = new Timeline(source, { realtime: true, speed: 0.5, frames: 1000, scheduler });
  timeline.frames$.subscribe();
  scheduler.flush();
  expect(ticks).toEqual(range(1000));
  expect(times[100]).toBeCloseTo(200, 6);
  expect(times[101]).toBeCloseTo(250, 6);
  expect(lags[100]).toBeCloseTo(0.05, 6);
  expect(times[999]).toBeCloseTo(1998, 6);
});

it('drops the frames that workers were making when a seek comes', async () => {
  const timeline = new Timeline(liveSource(loadScenario(BUSY), { workers: 2 }));
  const frames$ = timeline.frames$.pipe(
    tap(({ index }) => index === 2 && timeline.seek(9000)),
    first(6),
    toArray(),
  );
  expect((await lastValueFrom(frames$)).map(({ index }) => index)).toEqual([
    0, 1, 2, 9000, 9001, 9002,
  ]);
});

it.each([[{ from: -1 }], [{ frames: 1.5 }], [{ workers: 0 }], [{ pace: 'slow' }], [{ speed: 0 }]])(
  'refuses %o at once',
  (options) => {
    expect(() => emulate(BUSY, options)).toThrow(InputError);
  },
);
