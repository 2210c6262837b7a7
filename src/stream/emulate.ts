import { scenarioFor, type ScenarioSource } from '../scenario/load.js';
import type { WarningOptions } from '../warnings.js';
import { type FrameStream, frameStream, type PlayOptions } from './frame-stream.js';
import { type LiveOptions, liveSource } from './live-source.js';

export type EmulateOptions = Omit<PlayOptions, 'loop'> & LiveOptions & WarningOptions;

/** The frames of a scenario. Nothing is computed until something subscribes or iterates. */
export function emulate(scenario?: ScenarioSource, options: EmulateOptions = {}): FrameStream {
  return frameStream(liveSource(scenarioFor('any', scenario, options), options), options);
}
