import { wholeNumber } from '../errors.js';
import { realizationOf } from '../models/registry.js';
import type { MeasureOptions } from '../receiver/types.js';
import { LIMITS } from '../scenario/limits.js';
import type { Scenario } from '../scenario/types.js';
import { roughReceiversMs, roughWorldMs } from './frame-cost.js';
import { inWorkers } from './in-workers.js';
import { frameMaker, pipeline } from './pipeline.js';
import { streamInfoOf } from './stream-info.js';
import { channelBytes, type FrameSource, type PathReader } from './types.js';

export interface LiveOptions extends MeasureOptions {
  /** Threads that make frames. With 1, the default, the calling thread does. */
  readonly workers?: number;
  /** Also give each frame its paths. */
  readonly paths?: boolean;
}

/** A worker's batch is large enough to hide the cost of sending it, and no larger. */
const BATCH_BYTES = 2 ** 22;
const BATCH_FRAMES = 64;
const COSTLY_MS = 250;

/** With `responsive`, even a single worker is a thread of its own if a frame would hold up this one. */
export function liveSource(
  scenario: Scenario,
  { workers = 1, condition, paths = false }: LiveOptions = {},
  responsive = false,
): FrameSource {
  wholeNumber('workers', workers, 1, LIMITS.workers);
  // A model refuses a scenario as it opens it.
  realizationOf(scenario);
  const info = streamInfoOf(scenario);
  const batch = Math.min(BATCH_FRAMES, Math.ceil(BATCH_BYTES / channelBytes(info)));
  const job = { scenario, condition, paths };
  const pooled =
    workers > 1 || (responsive && roughWorldMs(scenario) + roughReceiversMs(scenario) > COSTLY_MS);
  return {
    info,
    range: [0, LIMITS.frameIndex + 1],
    lookahead: pooled ? 2 * workers * batch : 1,
    condition: condition ?? false,
    paths,
    frames: pooled ? inWorkers(job, workers, batch) : pipeline(job),
    remake: frameMaker(job),
    worldReader() {
      const realization = realizationOf(scenario);
      return async (index) => realization.at(index).world?.();
    },
    pathReader: (userIds) => scenarioPathReader(scenario, userIds),
  };
}

export function scenarioPathReader(scenario: Scenario, userIds?: readonly number[]): PathReader {
  const realization = realizationOf(scenario);
  return (index) => realization.at(index).paths(userIds);
}
