// What a waveform meets between its channel's frames, and how closely its knots must then lie.
import { argument } from '../argument-names.js';
import { InputError } from '../errors.js';
import { modelOf } from '../models/registry.js';
import { LIMITS } from '../scenario/limits.js';
import type { Scenario } from '../scenario/types.js';
import type { BetweenFrames, PortSettings, WaveformChannel } from '../signal/waveform/settings.js';
import type { FrameSource } from './types.js';

export interface WaveformSource extends Pick<
  FrameSource,
  'range' | 'pathReader' | 'scenarioCheck' | 'staged'
> {
  readonly info: WaveformChannel;
  /** For a source that repeats its frames: the one that stands at an index. */
  readonly repeated?: (index: number) => number;
}

/** The most that a gain may turn between two knots. A straight line then misses it by −51 dB, and puts lines of −62 dB beside it. */
const TURNS = 0.028;
/** Where beams swing, the time between two knots is split into up to this many parts. */
export const MOST_PARTS = 64;

/** Why a channel cannot be followed between its frames, if so. */
function obstacleOf(
  source: WaveformSource,
  { from, users }: PortSettings,
  scenario?: Scenario,
): string | undefined {
  if (!scenario || source.staged) return 'the scenario that gives the frames, which these lack';
  if (scenario.evolution.axis !== 'time')
    return `the time axis, and evolution.axis is ${scenario.evolution.axis}`;
  if (!modelOf(scenario).fastestChangeHz)
    return `a model that is continuous in time, which ${scenario.model} is not`;
  if (source.scenarioCheck?.(users)(source.repeated?.(from) ?? from) === false)
    return changedFrame(from);
  return undefined;
}

export const changedFrame = (index: number): string =>
  `frames as their scenario gives them, and frame ${index} has been changed`;

export function notExact(obstacle: string): InputError {
  return new InputError(
    `following the channel between its frames needs ${obstacle}; give ${argument('between', 'linear')} or ${argument('between', 'hold')}`,
  );
}

/** Settles the way between frames: the one that is asked for, or else the best that the source allows. */
export function betweenFrames(
  source: WaveformSource,
  { scenario, evolving }: WaveformChannel,
  settings: PortSettings,
  asked?: BetweenFrames['between'],
): BetweenFrames {
  if (asked && asked !== 'exact') return { between: asked, knotsPerFrame: 1 };
  const obstacle = obstacleOf(source, settings, scenario);
  if (obstacle && asked) throw notExact(obstacle);
  if (obstacle || !scenario)
    return {
      between: evolving && scenario?.evolution.axis === 'time' ? 'linear' : 'hold',
      knotsPerFrame: 1,
    };
  const turns = modelOf(scenario).fastestChangeHz!(scenario) * scenario.evolution.stepSeconds;
  // A beam's gain is a product of two that turn. Its bends show in pairs of intervals, except under `csi`.
  const together = settings.beams ? 2 : 1;
  const knotsPerFrame =
    together * Math.max(1, Math.ceil(turns / TURNS / (scenario.csi ? 1 : together)));
  const most = knotsPerFrame * (settings.beams ? MOST_PARTS : 1);
  if ((settings.from + 1) * most <= LIMITS.frameIndex) return { between: 'exact', knotsPerFrame };
  throw notExact(
    `up to ${most} instants in each frame, and frame ${settings.from} ends past the limit of ${LIMITS.frameIndex.toExponential()} instants`,
  );
}
