import type { Frame, FrameSource } from '../stream/types.js';
import type { FrameRanges } from './frame-ranges.js';

/** What is about to be written. Array formats lay out the whole file from it. */
export interface ExportContents extends Pick<
  FrameSource,
  'info' | 'condition' | 'paths' | 'worldReader'
> {
  readonly from: number;
  readonly frames: number;
  /** The length of the path axis, if an array file is to hold the paths. */
  readonly pathsPerUser?: number;
  /** An array file is to hold the users' mean powers. */
  readonly truth?: boolean;
}

export interface ExportedFrame extends Frame {
  /** With `truth`: antennas × users. */
  readonly meanPower?: Float32Array;
}

export function exportContents(source: FrameSource, from: number, frames: number): ExportContents {
  const { info, condition, paths } = source;
  return { info, condition, paths, from, frames, worldReader: () => source.worldReader() };
}

/** Writes one format in constant memory. */
export interface FrameWriter {
  /** It keeps no reference to the frame's H once it is done. */
  write(frame: ExportedFrame): void | Promise<void>;
  finish(): void | Promise<void>;
  /** Stops any work in the background, before an unfinished file is closed. */
  abandon?(): Promise<void>;
}

/** Frames in a file. */
export interface StoredSource extends FrameSource {
  /** The frames that are not known to be lost. */
  readonly ranges: FrameRanges;
  /** What the file is, and how it was understood, a line each. */
  readonly notes: readonly string[];
  /** The mean ‖h‖² over all its frames, if they have all been read. */
  readonly meanPower?: number;
  /** Finds now the losses that reading would find later. Returns whether the file is flawless. */
  check(): boolean;
  close(): void;
}
