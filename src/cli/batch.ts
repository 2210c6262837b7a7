// The flags and the life cycle of a command that works through a fixed number of frames.
import type { Command } from 'commander';
import { recycle } from '../stream/spares.js';
import type { Frame } from '../stream/types.js';
import { Export } from '../trace/export.js';
import type { Contents } from '../trace/types.js';
import { Interrupted, onStop, type Signal } from './signals.js';
import { describeSummary, Tally } from './summary.js';
import { log, print, Progress } from './terminal.js';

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
  const progress = new Progress(contents.frames);
  let signal: Signal | undefined;
  onStop((received) => (signal = received));
  const file = out === undefined ? undefined : new Export(out, contents, flags.force ?? false);
  try {
    for await (const frame of stream) {
      if (signal)
        throw new Interrupted(
          signal,
          `stopped by ${signal} after ${tally.frames} frames${file ? '; nothing was saved' : ''}`,
        );
      tally.add(frame);
      if (file) await file.write(frame);
      recycle(frame.H);
      progress.show(tally.frames);
    }
    await file?.finish();
  } finally {
    progress.clear();
    file?.discard();
  }
  if (file) log(`wrote ${out}`);
  await print(
    flags.json ? `${JSON.stringify(tally.summary())}\n` : describeSummary(tally.summary()),
  );
}
