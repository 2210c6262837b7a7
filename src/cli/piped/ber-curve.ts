// Error rates over independent worlds, for a detector in Python beside the built-in receivers.
import { wholeNumber } from '../../errors.js';
import {
  errorRatesOverTrials,
  errorTerms,
  FEW_WORLDS,
  USUAL_TRIALS,
} from '../../jobs/error-rates.js';
import { LIMITS } from '../../scenario/limits.js';
import { storedScenario } from '../../scenario/load.js';
import { readComplex } from '../../server/samples/array-checks.js';
import { linkBlock } from '../../signal/link/block.js';
import { countAnswerErrors, countBuiltInErrors, type Counts } from '../../signal/link/scoring.js';
import { linkSettings } from '../../signal/link/settings.js';
import {
  BUILT_IN_RECEIVERS,
  type LinkOptions,
  type LinkSettings,
  SCORED_RECEIVERS,
} from '../../signal/link/types.js';
import { streamInfoOf } from '../../stream/live-source.js';
import { frameMaker } from '../../stream/pipeline.js';
import type { Frame } from '../../stream/types.js';
import { checkAxisIsKept, INDEPENDENT } from '../../study/grid.js';
import { deliveryToWire } from '../../wire/frame.js';
import { shapeOf } from '../../wire/link.js';
import { pb } from '../../wire/schema.js';
import { overridesFrom, scenarioFrom } from '../flags/options.js';
import { type Job, receive, send } from './pipe.js';

interface BerCurveJob extends Job {
  /** By default, the scenario's alone. */
  readonly snrsDb?: readonly number[];
  /** By default, as many as each SNR needs. */
  readonly trials?: number;
  readonly link: LinkOptions;
  /** Python has a detector, and answers each block. */
  readonly answers: boolean;
}

export function berCurve(job: BerCurveJob): void {
  const { trials, answers } = job;
  if (trials !== undefined) wholeNumber('trials', trials, 1, LIMITS.trials);
  checkAxisIsKept('a BER curve', overridesFrom(job));
  const base = scenarioFrom(job.scenario, job, 'trials', INDEPENDENT);
  const usual = trials ?? USUAL_TRIALS.first;
  const link = linkSettings(job.link, streamInfoOf(base));
  const scenarios = (job.snrsDb ?? [link.snrDb ?? base.snrDb]).map((snrDb) =>
    storedScenario({ ...base, snrDb }),
  );
  send({ more: usual * scenarios.length });
  const names = answers ? SCORED_RECEIVERS : BUILT_IN_RECEIVERS;
  const points = scenarios.map((scenario) => {
    const { snrDb } = scenario;
    const frameAt = frameMaker({ scenario });
    const termsOf = (trial: number): number[] => {
      const frame = frameAt(trial);
      return errorTerms(frame, link, countErrors(frame, { ...link, snrDb }, answers));
    };
    return { snrDb, ...errorRatesOverTrials(termsOf, names, trials, (more) => send({ more })) };
  });
  send({ points, fewWorlds: FEW_WORLDS, estimated: Boolean(base.csi) });
}

/** The built-in receivers work while Python does. */
function countErrors(frame: Frame, link: LinkSettings, answers: boolean): Counts[] {
  const delivery =
    answers &&
    deliveryToWire({
      ...frame,
      sequence: 0,
      dropped: 0,
      discontinuity: true,
      link: linkBlock(frame, link),
    });
  send({ trial: frame.index }, ...(delivery ? [pb.Delivery.encode(delivery).finish()] : []));
  const errors = countBuiltInErrors(frame, link);
  const builtIn = BUILT_IN_RECEIVERS.map((name) => errors[name]);
  if (!answers) return builtIn;
  const [{ shape }, data] = receive<{ shape: number[] }>();
  const symbols = readComplex({ shape, data } as pb.ComplexArray, {
    name: `in trial ${frame.index} at ${link.snrDb} dB, the detector's result`,
    shape: shapeOf(frame.subcarriers, frame.users, link.symbols),
    last: 'symbol',
  });
  return [countAnswerErrors(frame, link, { symbols }), ...builtIn];
}
