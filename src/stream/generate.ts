import { type OperatorFunction, pipe } from 'rxjs';
import type { MeasureOptions } from '../receiver/types.js';
import type { Scenario } from '../scenario/types.js';
import { evolve } from './evolve.js';
import { measure } from './measure.js';
import { synthesize } from './synthesize.js';
import type { Frame } from './types.js';

/** All that a thread needs in order to make frames. */
export interface FrameJob extends MeasureOptions {
  readonly scenario: Scenario;
}

/** The whole pipeline on the calling thread: ticks to worlds to H to metrics. */
export function generate({ scenario, condition }: FrameJob): OperatorFunction<number, Frame> {
  return pipe(evolve(scenario), synthesize(), measure({ condition }));
}
