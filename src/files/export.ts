import { extname } from 'node:path';
import { InputError } from '../errors.js';
import type { RecordingOptions } from './mcap/trace-writer.js';
import { type OutputFile, OutputFiles } from './output-file.js';
import { isPairPath, pairOf } from './sigmf/names.js';
import type { SampleOptions } from './sigmf/recording.js';
import type { ExportContents, ExportedFrame, FrameWriter } from './types.js';

export interface ExportOptions extends RecordingOptions, SampleOptions {
  readonly force?: boolean;
}

type WriterMaker = (
  files: OutputFile[],
  contents: ExportContents,
  options: ExportOptions,
) => FrameWriter;

/** Only the one that is asked for is loaded, so that a command starts quickly. */
const WRITERS = new Map<string, () => Promise<WriterMaker>>(
  Object.entries({
    '.mcap': async () => (await import('./mcap/trace-writer.js')).traceWriter,
    '.npz': async () => (await import('./numpy/writer.js')).npzWriter,
    '.npy': async () => (await import('./numpy/writer.js')).npyWriter,
    '.mat': async () => (await import('./matlab/writer.js')).matWriter,
    '.csv': async () => (await import('./text/writers.js')).csvWriter,
    '.jsonl': async () => (await import('./text/writers.js')).jsonlWriter,
    '.sigmf': async () => (await import('./sigmf/recording.js')).sigmfWriter,
  }),
);

export const OUTPUT_FORMATS = [...WRITERS.keys(), '.sigmf-meta'].join(', ');

/** Such a file holds a link's samples, where the others hold the channel. */
export function isSamplesPath(path: string): boolean {
  return extname(path).toLowerCase().startsWith('.sigmf');
}

export function isTracePath(path: string): boolean {
  return extname(path).toLowerCase() === '.mcap';
}

/** Such a file holds many named arrays. */
export function isArraysPath(path: string): boolean {
  return ['.npz', '.mat'].includes(extname(path).toLowerCase());
}

export function checkOutputName(path: string): void {
  if (WRITERS.has(extname(path).toLowerCase()) || isPairPath(path)) return;
  throw new InputError(`${path}: the name must end in one of ${OUTPUT_FORMATS}`);
}

/**
 * A file in the format that its extension names. Until `finish` succeeds `path` stays as it was,
 * except for a recording, which is there to be read whenever it stops.
 */
export class Export implements FrameWriter {
  /** It may be finished after any number of frames. */
  readonly recording: boolean;
  private readonly files: OutputFiles;
  private readonly writer: FrameWriter;
  private written = 0;

  static async open(
    path: string,
    contents: ExportContents,
    options: ExportOptions,
  ): Promise<Export> {
    checkOutputName(path);
    const load = WRITERS.get(isPairPath(path) ? '.sigmf' : extname(path).toLowerCase())!;
    return new Export(path, contents, options, await load());
  }

  private constructor(
    readonly path: string,
    private readonly contents: ExportContents,
    options: ExportOptions,
    makeWriter: WriterMaker,
  ) {
    this.recording = isTracePath(path) && options.recording === true;
    this.files = new OutputFiles(isPairPath(path) ? pairOf(path) : [path], options.force ?? false);
    try {
      this.writer = makeWriter(this.files.all, contents, options);
    } catch (error) {
      this.files.close();
      throw error;
    }
  }

  /** How many frames `path` would hold if the work ended now. Undefined if it would stay as it was. */
  get framesKept(): number | undefined {
    const kept = this.files.all[0].published || (this.recording && this.written > 0);
    return kept ? this.written : undefined;
  }

  write(frame: ExportedFrame): void | Promise<void> {
    this.written++;
    return this.writer.write(frame);
  }

  async finish(): Promise<void> {
    const { path, files, written, contents } = this;
    if (!this.recording && written !== contents.frames) {
      throw new Error(`${path} needs ${contents.frames} frames, but ${written} came`);
    }
    await this.writer.finish();
    // A recording of nothing is not worth an older file.
    if (written === 0 && !files.all[0].published) return;
    files.publish();
  }

  /** Must be called in the end. It removes an unfinished file that is not a recording. */
  async close(): Promise<void> {
    await this.writer.abandon?.();
    this.files.close();
  }
}
