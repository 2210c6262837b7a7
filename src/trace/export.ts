import { extname } from 'node:path';
import { InputError } from '../errors.js';
import type { Frame } from '../stream/types.js';
import { npzWriter } from './numpy-writer.js';
import { OutputFile } from './output-file.js';
import { csvWriter, jsonlWriter } from './text-writers.js';
import type { Contents, FrameWriter } from './types.js';

const WRITERS = new Map<string, (file: OutputFile, contents: Contents) => FrameWriter>([
  ['.npz', npzWriter],
  ['.csv', csvWriter],
  ['.jsonl', jsonlWriter],
]);

export const OUTPUT_FORMATS = [...WRITERS.keys()].join(', ');

/** A file in the format that its extension names. Until `finish` succeeds, `path` stays as it was. */
export class Export implements FrameWriter {
  private readonly file: OutputFile;
  private readonly writer: FrameWriter;
  private written = 0;

  constructor(
    path: string,
    private readonly contents: Contents,
    force: boolean,
  ) {
    const open = WRITERS.get(extname(path).toLowerCase());
    if (!open) throw new InputError(`${path}: the name must end in one of ${OUTPUT_FORMATS}`);
    this.file = new OutputFile(path, force);
    try {
      this.writer = open(this.file, contents);
    } catch (error) {
      this.discard();
      throw error;
    }
  }

  write(frame: Frame): void | Promise<void> {
    this.written++;
    return this.writer.write(frame);
  }

  async finish(): Promise<void> {
    const { file, written, contents } = this;
    if (written !== contents.frames)
      throw new Error(`${file.path} needs ${contents.frames} frames, but ${written} came`);
    await this.writer.finish();
    file.commit();
  }

  /** Removes an unfinished file. */
  discard(): void {
    this.file.discard();
  }
}
