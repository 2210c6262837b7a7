import { connect, type OperatorFunction, pipe, zip } from 'rxjs';
import type { MeasureOptions } from '../receiver/types.js';
import type { Scenario } from '../scenario/types.js';
import { evolve } from './evolve.js';
import { measure } from './measure.js';
import { synthesizePaths } from './synthesize-paths.js';
import { synthesize } from './synthesize.js';
import type { World } from '../world/types.js';
import type { ChannelFrame, Frame } from './types.js';

/** All that a thread needs in order to make frames. */
export interface FrameJob extends MeasureOptions {
  readonly scenario: Scenario;
  readonly paths?: boolean;
}

function synthesizeWithPaths(): OperatorFunction<World, ChannelFrame> {
  return connect((worlds$) =>
    zip(worlds$.pipe(synthesize()), worlds$.pipe(synthesizePaths()), (frame, { paths }) =>
      Object.assign(frame, { paths }),
    ),
  );
}

/** The whole pipeline on the calling thread: ticks to worlds to H to metrics. */
export function generate({
  scenario,
  condition,
  paths,
}: FrameJob): OperatorFunction<number, Frame> {
  return pipe(
    evolve(scenario),
    paths ? synthesizeWithPaths() : synthesize(),
    measure({ condition }),
  );
}
