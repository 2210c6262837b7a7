// The flags and the life cycle of a command that works through a fixed number of frames.
import type { Command } from 'commander';
import { frameStream } from '../stream/frame-stream.js';
import { recycle } from '../stream/spares.js';
import type { FrameSource } from '../stream/types.js';
import { Export } from '../trace/export.js';
import { contentsOf } from '../trace/types.js';
import { frameIndex } from './options.js';
import { Interrupted, onStop, type Signal } from './signals.js';
import { describeSummary, Tally } from './summary.js';
import { log, print, Progress } from './terminal.js';

export interface BatchFlags {
  readonly from?: number;
  readonly condition?: boolean;
  readonly json?: boolean;
  readonly force?: boolean;
}

export interface Batch {
  readonly from: number;
  readonly frames: number;
  readonly out?: string;
  /** A trace keeps the frames so far if the job stops early. */
  readonly recording?: boolean;
}

export function withBatchFlags(command: Command): Command {
  return command
    .option('--from <n>', 'the first frame', frameIndex)
    .option('--condition', "also compute each frame's condition number")
    .option('--json', 'print the summary as JSON')
    .option('--force', 'replace an existing file');
}

export async function runBatch(
  source: FrameSource,
  { from, frames, out, recording }: Batch,
  { force, json }: BatchFlags,
): Promise<void> {
  const stream = frameStream(source, { from, frames });
  const tally = new Tally();
  const progress = new Progress(frames);
  let signal: Signal | undefined;
  onStop((received) => (signal = received));
  const file =
    out === undefined
      ? undefined
      : new Export(out, contentsOf(source, from, frames), { force, recording, log });
  try {
    for await (const frame of stream) {
      if (signal) break;
      tally.add(frame);
      if (file) await file.write(frame);
      recycle(frame.H);
      progress.show(tally.frames);
    }
    if (tally.frames === frames || !signal || file?.recording) await file?.finish();
  } finally {
    progress.clear();
    await file?.close();
  }
  if (signal && tally.frames < frames) {
    const outcome = file?.recording ? `, which are in ${out}` : file ? '; nothing was saved' : '';
    throw new Interrupted(signal, `stopped by ${signal} after ${tally.frames} frames${outcome}`);
  }
  if (file) log(`wrote ${out}`);
  await print(json ? `${JSON.stringify(tally.summary())}\n` : describeSummary(tally.summary()));
}
