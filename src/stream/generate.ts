import { connect, type OperatorFunction, pipe, zip } from 'rxjs';
import type { MeasureOptions } from '../receiver/types.js';
import type { Scenario } from '../scenario/types.js';
import type { CompactWorld } from '../models/double-scattering/world/compact.js';
import { evolveCompact } from './evolve.js';
import { measure } from './measure.js';
import { synthesizeCompactPaths } from './synthesize-paths.js';
import { synthesizeCompact } from './synthesize.js';
import type { ChannelFrame, Frame } from './types.js';

/** All that a thread needs in order to make frames. */
export interface FrameJob extends MeasureOptions {
  readonly scenario: Scenario;
  readonly paths?: boolean;
}

function synthesizeWithPaths(): OperatorFunction<CompactWorld, ChannelFrame> {
  return connect((worlds$) =>
    zip(
      worlds$.pipe(synthesizeCompact()),
      worlds$.pipe(synthesizeCompactPaths()),
      (frame, { paths }) => Object.assign(frame, { paths }),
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
    evolveCompact(scenario),
    paths ? synthesizeWithPaths() : synthesizeCompact(),
    measure({ condition }),
  );
}
