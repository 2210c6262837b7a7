import { loadScenario, type ScenarioSource } from '../scenario/load.js';
import { type FrameStream, frameStream, type PlayOptions } from './frame-stream.js';
import { type LiveOptions, liveSource } from './live-source.js';

export type EmulateOptions = Omit<PlayOptions, 'loop'> & LiveOptions;

/** The frames of a scenario. Nothing is computed until something subscribes or iterates. */
export function emulate(scenario?: ScenarioSource, options: EmulateOptions = {}): FrameStream {
  return frameStream(liveSource(loadScenario(scenario), options), options);
}
