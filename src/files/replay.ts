import { aliasWarning } from '../scenario/doppler.js';
import { type FrameStream, frameStream, type PlayOptions } from '../stream/frame-stream.js';
import { warnerOf } from '../warnings.js';
import { openStored } from './open.js';
import type { ReadOptions } from './read-options.js';

export type ReplayOptions = PlayOptions & ReadOptions;

export interface Replay extends FrameStream {
  /** Closes the file. */
  close(): void;
}

/** The frames of a trace, or of H in a file of arrays, as `emulate` gives a scenario's. */
export async function replay(path: string, options: ReplayOptions = {}): Promise<Replay> {
  const source = await openStored(path, options);
  try {
    const warning = aliasWarning(source.info.scenario, true);
    if (warning) warnerOf(options)(warning);
    return Object.assign(frameStream(source, options), { close: () => source.close() });
  } catch (error) {
    source.close();
    throw error;
  }
}
