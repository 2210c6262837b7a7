// The one way from ticks to frames, for the library, the server, the trials and the worker threads.
import { connect, filter, map, merge, type OperatorFunction, pipe } from 'rxjs';
import type { MeasureOptions } from '../receiver/types.js';
import type { Scenario } from '../scenario/keys.js';
import { asFunction } from './as-function.js';
import { observe } from './evolve.js';
import { measure } from './measure.js';
import { frameOf } from './synthesize.js';
import { type ChannelFrame, type Extent, EXTENT, type Frame, type Tick } from './types.js';

/** All that a thread needs in order to make frames. */
export interface FrameJob extends MeasureOptions {
  readonly scenario: Scenario;
  readonly paths?: boolean;
}

/** Each operator skips what the tick does not need. */
export function pipeline(job: FrameJob): OperatorFunction<Tick, Frame> {
  const isWhole = (frame: ChannelFrame): boolean => !('extent' in frame);
  return pipe(
    observe(job.scenario),
    map((moment) => frameOf(moment, job.paths)),
    connect((frames$) =>
      merge(
        frames$.pipe(filter(isWhole), measure(job)),
        frames$.pipe(filter((frame) => !isWhole(frame))),
      ),
    ),
  ) as OperatorFunction<Tick, Frame>;
}

/** Makes single frames, at once and on the calling thread. */
export function frameMaker(job: FrameJob): (index: number, extent?: Extent) => Frame {
  const make = asFunction(pipeline(job));
  return (index, extent = EXTENT.metrics) => make({ index, extent });
}
