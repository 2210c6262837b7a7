// A fixed number of frames, with all that an export holds, for a file or for Python.
import { pathsPerUser } from '../files/arrays/path-arrays.js';
import { truthAdder } from '../files/arrays/truth.js';
import { exportContents, type ExportContents, type ExportedFrame } from '../files/types.js';
import { recycle } from '../stream/buffer-pool.js';
import { timelineOptions } from '../stream/frame-stream.js';
import { iterate } from '../stream/iterate.js';
import type { FrameSource } from '../stream/types.js';

export interface ExportJob {
  readonly from: number;
  readonly frames: number;
  /** Adds each user's mean power at each antenna. */
  readonly truth?: boolean;
  /** The paths become arrays, whose length takes a search through the frames. It hears how far that is. */
  readonly searchPaths?: (done: number) => void;
}

export interface Destination {
  /** It keeps no reference to the frame's H once it is done. */
  write(frame: ExportedFrame): void | Promise<void>;
  /** Ends the job at once, without an error. */
  readonly stop?: AbortSignal;
}

/** `open` is called once the job is known to be sound, and its arrays' shapes are settled. */
export async function exportFrames(
  source: FrameSource,
  { from, frames, truth, searchPaths }: ExportJob,
  open: (contents: ExportContents) => Destination | Promise<Destination>,
): Promise<void> {
  const timeline = timelineOptions(source, { from, frames });
  const addTruth = truth && truthAdder(source);
  const destination = await open({
    ...exportContents(source, from, frames),
    truth,
    pathsPerUser: searchPaths && (await pathsPerUser(source, from, frames, searchPaths)),
  });
  for await (const frame of iterate(source, timeline, destination.stop)) {
    await destination.write(addTruth ? await addTruth(frame) : frame);
    recycle(frame.H);
  }
}
