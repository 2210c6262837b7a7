import { extname } from 'node:path';
import { InputError } from '../errors.js';
import type { Frame } from '../stream/types.js';
import { matWriter } from './arrays/mat-writer.js';
import { npyWriter, npzWriter } from './arrays/numpy-writer.js';
import { type RecordingOptions, TraceWriter } from './mcap/trace-writer.js';
import { OutputFile } from './output-file.js';
import { csvWriter, jsonlWriter } from './text-writers.js';
import type { Contents, FrameWriter } from './types.js';

export interface ExportOptions extends RecordingOptions {
  readonly force?: boolean;
}

const WRITERS = new Map<
  string,
  (file: OutputFile, contents: Contents, options: ExportOptions) => FrameWriter
>([
  ['.mcap', (file, contents, options) => new TraceWriter(file, contents, options)],
  ['.npz', npzWriter],
  ['.npy', npyWriter],
  ['.mat', matWriter],
  ['.csv', csvWriter],
  ['.jsonl', jsonlWriter],
]);

export const OUTPUT_FORMATS = [...WRITERS.keys()].join(', ');

export function isTracePath(path: string): boolean {
  return extname(path).toLowerCase() === '.mcap';
}

export function checkOutputName(path: string): void {
  if (WRITERS.has(extname(path).toLowerCase())) return;
  throw new InputError(`${path}: the name must end in one of ${OUTPUT_FORMATS}`);
}

/**
 * A file in the format that its extension names. Until `finish` succeeds `path` stays as it was,
 * except for a recording, which is there to be read whenever it stops.
 */
export class Export implements FrameWriter {
  /** It may be finished after any number of frames. */
  readonly recording: boolean;
  private readonly file: OutputFile;
  private readonly writer: FrameWriter;
  private written = 0;

  constructor(
    readonly path: string,
    private readonly contents: Contents,
    options: ExportOptions,
  ) {
    checkOutputName(path);
    this.recording = isTracePath(path) && options.recording === true;
    this.file = new OutputFile(path, options.force ?? false);
    try {
      this.writer = WRITERS.get(extname(path).toLowerCase())!(this.file, contents, options);
    } catch (error) {
      this.file.close();
      throw error;
    }
  }

  write(frame: Frame): void | Promise<void> {
    this.written++;
    return this.writer.write(frame);
  }

  async finish(): Promise<void> {
    const { file, written, contents } = this;
    if (!this.recording && written !== contents.frames) {
      throw new Error(`${file.path} needs ${contents.frames} frames, but ${written} came`);
    }
    await this.writer.finish();
    // A recording of nothing is not worth an older file.
    if (written > 0 || file.published) file.commit();
  }

  /** Must be called in the end. It removes an unfinished file that is not a recording. */
  async close(): Promise<void> {
    await this.writer.abandon?.();
    this.file.close();
  }
}
