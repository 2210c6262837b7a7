// Error rates over independent worlds, of the built-in receivers and perhaps a user's detector.
import { wholeNumber } from '../errors.js';
import type { Scenario } from '../scenario/keys.js';
import { LIMITS } from '../scenario/limits.js';
import { storedScenario } from '../scenario/load.js';
import { countAnswerErrors, countBuiltInErrors } from '../signal/link/scoring.js';
import { linkSettings } from '../signal/link/settings.js';
import {
  type Answer,
  BUILT_IN_RECEIVERS,
  type LinkOptions,
  type LinkSettings,
  SCORED_RECEIVERS,
} from '../signal/link/types.js';
import { Moments } from '../statistics.js';
import { frameMaker } from '../stream/pipeline.js';
import { streamInfoOf } from '../stream/stream-info.js';
import type { Frame } from '../stream/types.js';
import { errorRatesOf, type ErrorRatesOverWorlds, errorTerms } from './ber-intervals.js';

/** Unless they are stated, the trials begin with the first number, and are doubled up to the most. */
export const USUAL_TRIALS = { first: 500, most: 10_000 };

/** Takes a block, and gives a function that waits for the answer. The built-in receivers work in between. */
export type Detector = (frame: Frame, link: LinkSettings) => () => Answer;

/** The `errorTerms` of one world: the detector's, if there is one, and then the built-in receivers'. */
export function errorTrial(frame: Frame, link: LinkSettings, detector?: Detector): number[] {
  const answer = detector?.(frame, link);
  const builtIn = countBuiltInErrors(frame, link);
  const own = answer ? [countAnswerErrors(frame, link, answer())] : [];
  return errorTerms(frame, link, [...own, ...BUILT_IN_RECEIVERS.map((name) => builtIn[name])]);
}

/**
 * The rates from the `errorTerms` of trials 0, 1 and so on. Without `trials`, it goes on while any
 * receiver's interval is rough, and tells `onMore` how many trials it adds each time.
 */
export function errorRatesOverTrials<Name extends string>(
  termsOf: (trial: number) => number[],
  names: readonly Name[],
  trials?: number,
  onMore?: (more: number) => void,
): ErrorRatesOverWorlds<Name> & { readonly trials: number } {
  const moments = new Moments();
  const most = trials ?? USUAL_TRIALS.most;
  for (let goal = trials ?? USUAL_TRIALS.first; ;) {
    while (moments.count < goal) moments.add(Float64Array.from(termsOf(moments.count)));
    const rates = errorRatesOf(moments, 0, names);
    if (goal === most || !names.some((name) => rates.ber[name].rough))
      return { ...rates, trials: goal };
    goal = Math.min(2 * goal, most);
    onMore?.(goal - moments.count);
  }
}

export interface CurveOptions {
  /** By default, the link's or the scenario's alone. */
  readonly snrsDb?: readonly number[];
  /** By default, as many as each SNR needs. */
  readonly trials?: number;
  readonly link: LinkOptions;
}

export type CurvePoint = ErrorRatesOverWorlds<string> & { snrDb: number; trials: number };

export interface CurveListeners {
  readonly detector?: Detector;
  onTrial(trial: number): void;
  /** Hears of the trials to come, at first and as they grow. */
  onMore(more: number): void;
}

/** `base` is on the independent axis. */
export function berCurve(
  base: Scenario,
  options: CurveOptions,
  { detector, onTrial, onMore }: CurveListeners,
): CurvePoint[] {
  const { trials } = options;
  if (trials !== undefined) wholeNumber('trials', trials, 1, LIMITS.trials);
  const link = linkSettings(options.link, streamInfoOf(base));
  const scenarios = (options.snrsDb ?? [link.snrDb ?? base.snrDb]).map((snrDb) =>
    storedScenario({ ...base, snrDb }),
  );
  onMore((trials ?? USUAL_TRIALS.first) * scenarios.length);
  const names = detector ? SCORED_RECEIVERS : BUILT_IN_RECEIVERS;
  return scenarios.map((scenario) => {
    const [{ snrDb }, frameAt] = [scenario, frameMaker({ scenario })];
    const termsOf = (trial: number): number[] => {
      onTrial(trial);
      return errorTrial(frameAt(trial), { ...link, snrDb }, detector);
    };
    return { snrDb, ...errorRatesOverTrials(termsOf, names, trials, onMore) };
  });
}
