import { map, pipe } from 'rxjs';
import { InputError } from '../errors.js';
import { channelEstimator } from '../receiver/channel-estimate.js';
import { checkChannel, computeMetrics } from '../receiver/metrics.js';
import type { MeasureOptions } from '../receiver/types.js';
import { noiseVarianceAt } from '../scenario/derived.js';
import { storedScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/types.js';
import type { Frame, StreamInfo } from '../stream/types.js';
import type { WarningOptions } from '../warnings.js';
import { Evolution } from '../world/evolution.js';
import type { StoredSource } from './types.js';

export interface ReadOptions extends MeasureOptions, WarningOptions {
  /** For an array: the order of its axes, such as `antenna,user,frame`. */
  readonly axes?: string;
  /** For an array: its name in the file. */
  readonly variable?: string;
  /** For an array: the name of another that has its imaginary part. */
  readonly imaginary?: string;
  /** For an array of path gains: the name of their delays, which are in seconds. */
  readonly delays?: string;
  /** For an array: scales it to a mean ‖h‖² of 1, by one factor or by one for each user. */
  readonly normalize?: boolean | 'users';
  /** The frames that will be played. Any other frame of an array may hold a NaN, and is then left out. */
  readonly from?: number;
  readonly frames?: number;
  /** @internal A waveform wants paths, and finds for itself how many frames it needs. */
  readonly forWaveform?: boolean;
  /** For an array: the time from one frame to the next. */
  readonly stepSeconds?: number;
  /** Sets the noise variance to 10^(−snrDb/10). It does not rescale H. */
  readonly snrDb?: number;
  readonly pilotFraction?: number;
  /** Give each frame its paths. A trace that holds them always does. */
  readonly paths?: boolean;
}

export function withOverrides(info: StreamInfo, options: ReadOptions): StreamInfo {
  const { snrDb, pilotFraction = info.pilotFraction, stepSeconds = info.stepSeconds } = options;
  if (!(stepSeconds >= 1e-12 && stepSeconds <= 1e6)) {
    throw new InputError(`stepSeconds must be from 1e-12 to 1e6, not ${stepSeconds}`);
  }
  const noiseVariance = snrDb === undefined ? info.noiseVariance : noiseVarianceAt(snrDb);
  // With another step, the scenario would no longer give these frames.
  const scenario = stepSeconds === info.stepSeconds ? info.scenario : undefined;
  const overridden = {
    ...info,
    scenario: scenario && { ...scenario, snrDb: snrDb ?? scenario.snrDb, pilotFraction },
    noiseVariance,
    pilotFraction,
    stepSeconds,
  };
  checkChannel(overridden);
  return overridden;
}

/** A trace does not hold the receiver's estimates, but its scenario gives them again. */
function estimatesFor(scenario: Scenario): (frame: Frame) => Float32Array {
  const [evolution, estimate] = [new Evolution(scenario), channelEstimator(scenario)];
  return ({ index, H }) => estimate(evolution.compactAt(index), H);
}

/** A trace whose metrics are computed anew, if the options ask for others than it holds. */
export function remeasured(trace: StoredSource, options: ReadOptions): StoredSource {
  const info = withOverrides(trace.info, options);
  const { noiseVariance, pilotFraction } = info;
  const condition = trace.condition || (options.condition ?? false);
  const same =
    noiseVariance === trace.info.noiseVariance && pilotFraction === trace.info.pilotFraction;
  if (same && condition === trace.condition) return trace;
  const estimateOf = info.scenario?.csi && estimatesFor(storedScenario(info.scenario));
  const measure = (frame: Frame): Frame => {
    const channel = { ...frame, noiseVariance, pilotFraction, estimate: estimateOf?.(frame) };
    return Object.assign(channel, computeMetrics(channel, { condition }));
  };
  return changed(trace, { info, condition }, measure);
}

/** A source whose frames carry their paths, if the options ask for them. */
export function withPaths(source: StoredSource, options: ReadOptions): StoredSource {
  if (source.paths || !options.paths) return source;
  const read = source.pathReader();
  return changed(source, { paths: true }, (frame) => ({ ...frame, paths: read(frame.index) }));
}

function changed(
  source: StoredSource,
  changes: Partial<Pick<StoredSource, 'info' | 'condition' | 'paths'>>,
  change: (frame: Frame) => Frame,
): StoredSource {
  const { info, condition, paths, range, ranges, notes, lookahead, meanPower } = source;
  return {
    info,
    condition,
    paths,
    ...changes,
    range,
    ranges,
    notes,
    lookahead,
    meanPower,
    frames: pipe(
      source.frames,
      map((frame) => frame && change(frame)),
    ),
    nextFrom: (index) => source.nextFrom!(index),
    worldReader: () => source.worldReader(),
    pathReader: (userIds) => source.pathReader(userIds),
    check: () => source.check(),
    close: () => source.close(),
  };
}
