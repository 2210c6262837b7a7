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

/** Writes `frames` in the format that the extension names. A failure leaves `path` as it was. */
export async function exportFrames(
  path: string,
  contents: Contents,
  frames: AsyncIterable<Frame>,
  force: boolean,
): Promise<void> {
  const open = WRITERS.get(extname(path).toLowerCase());
  if (!open) throw new InputError(`${path}: the name must end in one of ${OUTPUT_FORMATS}`);
  const file = new OutputFile(path, force);
  try {
    const writer = open(file, contents);
    let written = 0;
    for await (const frame of frames) {
      await writer.write(frame);
      written++;
    }
    if (written !== contents.frames)
      throw new Error(`${path} needs ${contents.frames} frames, but ${written} came`);
    await writer.finish();
    file.commit();
  } finally {
    file.discard();
  }
}
