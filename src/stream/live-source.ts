import { wholeNumber } from '../errors.js';
import { PathSynthesizer } from '../models/double-scattering/channel/path-synthesizer.js';
import { Evolution } from '../models/double-scattering/world/evolution.js';
import type { MeasureOptions } from '../receiver/types.js';
import {
  antennaCount,
  arrayOf,
  hasUserGains,
  noiseVarianceAt,
  portsPerUser,
  subcarrierCount,
  userCount,
} from '../scenario/derived.js';
import { LIMITS } from '../scenario/limits.js';
import type { Scenario } from '../scenario/types.js';
import { generate } from './generate.js';
import { inWorkers } from './in-workers.js';
import { frameMaker, generatePartly } from './partial-frames.js';
import { channelBytes, type FrameSource, type PathReader, type StreamInfo } from './types.js';

export interface LiveOptions extends MeasureOptions {
  /** Threads that make frames. With 1, the default, the calling thread does. */
  readonly workers?: number;
  /** Also give each frame its paths. */
  readonly paths?: boolean;
}

/** A worker's batch is large enough to hide the cost of sending it, and no larger. */
const BATCH_BYTES = 2 ** 22;
const BATCH_FRAMES = 64;

export function streamInfoOf(scenario: Scenario): StreamInfo {
  return {
    scenario,
    antennas: antennaCount(scenario),
    users: userCount(scenario),
    portsPerUser: portsPerUser(scenario),
    subcarriers: subcarrierCount(scenario),
    positions: arrayOf(scenario).positionsM(),
    noiseVariance: noiseVarianceAt(scenario.snrDb),
    normalization: scenario.normalization,
    unequalUsers: hasUserGains(scenario),
    pilotFraction: scenario.pilotFraction,
    stepSeconds: scenario.evolution.stepSeconds,
    evolving: scenario.evolution.axis !== 'independent',
    ...(scenario.csi && { estimated: true }),
  };
}

export function liveSource(
  scenario: Scenario,
  { workers = 1, condition, paths = false }: LiveOptions = {},
): FrameSource {
  wholeNumber('workers', workers, 1, LIMITS.workers);
  const info = streamInfoOf(scenario);
  const batch = Math.min(BATCH_FRAMES, Math.ceil(BATCH_BYTES / channelBytes(info)));
  const job = { scenario, condition, paths };
  return {
    info,
    range: [0, LIMITS.frameIndex + 1],
    lookahead: workers === 1 ? 1 : 2 * workers * batch,
    condition: condition ?? false,
    paths,
    frames: workers === 1 ? generate(job) : inWorkers(job, workers, batch),
    ...(!paths && {
      partial: {
        frames: (extentOf) =>
          workers === 1 ? generatePartly(job, extentOf) : inWorkers(job, workers, batch, extentOf),
        frame: frameMaker(job),
      },
    }),
    worldReader() {
      const evolution = new Evolution(scenario);
      return async (index) => evolution.at(index);
    },
    pathReader: (userIds) => scenarioPathReader(scenario, userIds),
  };
}

export function scenarioPathReader(scenario: Scenario, userIds?: readonly number[]): PathReader {
  const [evolution, synthesizer] = [
    new Evolution(scenario),
    new PathSynthesizer(scenario, userIds),
  ];
  return (index) => synthesizer.paths(evolution.compactAt(index));
}
