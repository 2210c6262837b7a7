import { map, pipe } from 'rxjs';
import { InputError } from '../errors.js';
import { checkChannel, computeMetrics } from '../receiver/metrics.js';
import type { MeasureOptions } from '../receiver/types.js';
import { noiseVarianceAt } from '../scenario/derived.js';
import { withEarlierEstimates } from '../scenario/migrations.js';
import type { Frame, StreamInfo } from '../stream/types.js';
import type { WarningOptions } from '../warnings.js';
import type { InputFile } from './input-file.js';
import { estimateMaker, keepsEstimates } from './stored-estimates.js';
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
  /** The order of their axes, if their shape does not tell. */
  readonly delayAxes?: string;
  /** For gains and delays as that tool writes them: it sets the variables and the axes. */
  readonly layout?: 'sionna' | 'sionna-rt' | 'quadriga';
  /** With a layout: the side that is the array. By default it is the one with more antennas. */
  readonly array?: 'rx' | 'tx';
  /** For an array: leaves out every frame that has a NaN. */
  readonly skipMissing?: boolean;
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

/** The options that say how an array is to be read. */
export const ARRAY_OPTIONS = [
  'variable',
  'imaginary',
  'delays',
  'axes',
  'delayAxes',
  'layout',
  'array',
  'skipMissing',
] as const;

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
    ...(snrDb !== undefined && info.referencePower !== undefined && { referencePower: 1 }),
    pilotFraction,
    stepSeconds,
  };
  checkChannel(overridden);
  return overridden;
}

/** A trace with its estimates under `csi`, and with new metrics if the options ask for others than it holds. */
export function remeasured(
  file: InputFile,
  trace: StoredSource,
  options: ReadOptions,
): StoredSource {
  const { scenario, estimated } = trace.info;
  const lacking = scenario?.csi !== undefined && !estimated;
  const stored = lacking
    ? { ...trace.info, scenario: withEarlierEstimates(scenario), estimated: true }
    : trace.info;
  const info = withOverrides(stored, options);
  const { noiseVariance, pilotFraction } = info;
  const condition = trace.condition || (options.condition ?? false);
  const same =
    noiseVariance === stored.noiseVariance &&
    pilotFraction === stored.pilotFraction &&
    condition === trace.condition;
  if (same && !lacking)
    return info.referencePower === stored.referencePower ? trace : changed(trace, { info });
  const anew = scenario?.csi && (lacking || !keepsEstimates(scenario, info.scenario!));
  const estimateOf = anew && estimateMaker(file, info.scenario!);
  return changed(trace, { info, condition }, (frame) => {
    const channel = { ...frame, noiseVariance, pilotFraction };
    if (estimateOf) channel.estimate = estimateOf(frame.index, frame.H);
    return same ? channel : Object.assign(channel, computeMetrics(channel, { condition }));
  });
}

/** A source whose frames carry their paths, if the options ask for them. */
export function withPaths(source: StoredSource, options: ReadOptions): StoredSource {
  if (source.paths || !options.paths) return source;
  const read = source.pathReader();
  return changed(source, { paths: true }, (frame) => ({ ...frame, paths: read(frame.index) }));
}

/** It changes the source itself, which is still being opened. */
function changed(
  source: StoredSource,
  changes: Partial<Pick<StoredSource, 'info' | 'condition' | 'paths'>>,
  change = (frame: Frame): Frame => frame,
): StoredSource {
  const frames = pipe(
    source.frames,
    map((frame) => frame && change(frame)),
  );
  return Object.assign(source, changes, { frames });
}
