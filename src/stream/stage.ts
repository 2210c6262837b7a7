// A user's own operator in a scenario's pipeline, between `synthesize` and `measure`.
import { concat, defer, finalize, map, type OperatorFunction, pipe, tap, throwError } from 'rxjs';
import { argument } from '../argument-names.js';
import { InputError } from '../errors.js';
import { estimateOf } from '../receiver/channel-estimate.js';
import type { Scenario } from '../scenario/keys.js';
import { type Warn, warnerOf, type WarningOptions } from '../warnings.js';
import { type LiveOptions, liveSource } from './live-source.js';
import { measure } from './measure.js';
import { type ChannelFrame, EXTENT, type FrameSource } from './types.js';

/** It must give one frame for each that it takes, in order, at once or later. */
export type Stage = OperatorFunction<ChannelFrame, ChannelFrame>;

/** A stage that has kept a frame for this long may have dropped it. */
const PATIENCE_MS = 5000;

/** The stream's clients have been told these, or reckon by them. */
const FIXED = ['index', 'time', 'antennas', 'users', 'subcarriers', 'noiseVariance'] as const;

export function stagedSource(
  scenario: Scenario,
  stage: Stage,
  options: LiveOptions & WarningOptions,
): FrameSource {
  const refusal = (what: string): InputError =>
    new InputError(`${what} cannot follow ${argument('stage')}, which changes only H`);
  if (scenario.csi?.ageSeconds) throw refusal('csi.ageSeconds');
  if (options.paths) throw refusal('paths');
  const { info, range, lookahead, condition, frames, worldReader } = liveSource(
    { ...scenario, csi: undefined },
    options,
    true,
  );
  const withEstimate = (frame: ChannelFrame): ChannelFrame => {
    if (frame.estimate && !scenario.csi)
      throw new InputError('the stage gave an estimate, which needs csi: on in the scenario');
    if (frame.estimate || !scenario.csi) return frame;
    return { ...frame, estimate: estimateOf(scenario, frame.time, frame.H) };
  };
  return {
    info: { ...info, scenario, ...(scenario.csi && { estimated: true }) },
    range,
    lookahead,
    condition,
    paths: false,
    staged: true,
    frames: pipe(
      // A stage may have a memory, so it gets every frame's H, whoever takes it.
      map(({ index }) => ({ index, extent: EXTENT.channel })),
      frames,
      map((frame) => ({ ...frame!, extent: undefined })),
      oneForOne(stage, warnerOf(options)),
      map(withEstimate),
      measure(options),
    ),
    worldReader,
    pathReader() {
      throw refusal('paths and waveforms');
    },
  };
}

/** Holds a stage to its contract, since a frame that is missing would stop the timeline in silence. */
function oneForOne(stage: Stage, warn: Warn): Stage {
  return (frames$) =>
    defer(() => {
      const held: { sent: ChannelFrame; timer: NodeJS.Timeout }[] = [];
      const note = (frame: ChannelFrame): void => {
        const line = `the stage has not given back frame ${frame.index}; it must give one frame for each`;
        const timer = setTimeout(() => held[0].timer === timer && warn(line), PATIENCE_MS).unref();
        held.push({ sent: { ...frame }, timer });
      };
      const check = (frame: ChannelFrame): void => {
        if (held.length === 0) throw new InputError('the stage gave more frames than it took');
        const { sent, timer } = held.shift()!;
        clearTimeout(timer);
        const changed = FIXED.find((key) => frame?.[key] !== sent[key]);
        if (!changed) return;
        throw new InputError(
          `the stage took a frame with the ${changed} ${sent[changed]}, and gave one with ${frame?.[changed]}; it must give one frame for each, such as { ...frame, H }`,
        );
      };
      return concat(
        frames$.pipe(tap(note), stage, tap(check)),
        throwError(() => new InputError('the stage has completed, so no more frames can come')),
      ).pipe(finalize(() => held.forEach(({ timer }) => clearTimeout(timer))));
    });
}
