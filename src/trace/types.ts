import type { Frame, StreamInfo } from '../stream/types.js';

/** What is about to be written. Array formats lay out the whole file from it. */
export interface Contents {
  readonly info: StreamInfo;
  readonly frames: number;
  /** The frames carry a condition number. */
  readonly condition: boolean;
}

/** Writes one format in constant memory. */
export interface FrameWriter {
  /** It keeps no reference to the frame's H once it is done. */
  write(frame: Frame): void | Promise<void>;
  finish(): void | Promise<void>;
}
