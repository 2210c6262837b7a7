// The flags and the life cycle of a command that works through a fixed number of frames.
import type { Command } from 'commander';
import { recycle } from '../stream/spares.js';
import type { Frame } from '../stream/types.js';
import { exportFrames } from '../trace/export.js';
import type { Contents } from '../trace/types.js';
import { interruptible } from './signals.js';
import { describeSummary, Tally } from './summary.js';
import { log, print, withProgress } from './terminal.js';

export interface BatchFlags {
  readonly condition?: boolean;
  readonly json?: boolean;
  readonly force?: boolean;
}

export function withBatchFlags(command: Command): Command {
  return command
    .option('--condition', "also compute each frame's condition number")
    .option('--json', 'print the summary as JSON')
    .option('--force', 'replace an existing file');
}

export async function runBatch(
  stream: AsyncIterable<Frame>,
  contents: Contents,
  out: string | undefined,
  flags: BatchFlags,
): Promise<void> {
  const tally = new Tally();
  const frames = withProgress(interruptible(stream), contents.frames);
  async function* tallied(): AsyncGenerator<Frame> {
    for await (const frame of frames) {
      tally.add(frame);
      yield frame;
      recycle(frame.H);
    }
  }
  if (out === undefined) {
    for await (const frame of tallied()) void frame;
  } else {
    await exportFrames(out, contents, tallied(), flags.force ?? false);
    log(`wrote ${out}`);
  }
  await print(
    flags.json ? `${JSON.stringify(tally.summary())}\n` : describeSummary(tally.summary()),
  );
}
