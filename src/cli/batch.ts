// The flags and the life cycle of a command that works through a fixed number of frames.
import { type Command, Option } from 'commander';
import { InputError } from '../errors.js';
import { Export, isArraysPath, isSamplesPath, isTracePath } from '../files/export.js';
import { checkWritable } from '../files/output-file.js';
import type { SampleOptions } from '../files/sigmf/recording.js';
import type { ExportedFrame } from '../files/types.js';
import { exportFrames } from '../jobs/export.js';
import { LIMITS } from '../scenario/limits.js';
import { MODULATIONS } from '../signal/link/qam.js';
import type { FrameSource } from '../stream/types.js';
import { frameIndex, numberList, seedValue, whole } from './flags/options.js';
import { stopSignal } from './interrupts.js';
import { describeSummary, RunningSummary } from './summary.js';
import { counted, log, print, Progress } from './terminal.js';

export interface BatchFlags extends SampleOptions {
  readonly from?: number;
  readonly condition?: boolean;
  readonly paths?: boolean;
  readonly truth?: boolean;
  readonly compress?: boolean;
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

const SAMPLE_OPTIONS = [
  new Option('--modulation <name>', "SigMF: the users' modulation (default: qpsk)").choices(
    MODULATIONS,
  ),
  new Option('--symbols <n>', 'SigMF: data symbols in a frame (default: 64)').argParser(
    whole(1, LIMITS.sentSamples),
  ),
  new Option('--pilots <n>', 'SigMF: pilots in a frame (default: as many as users)').argParser(
    whole(1, LIMITS.channelEntries),
  ),
  new Option(
    '--link-seed <n>',
    "SigMF: keys the bits and the noise (default: the scenario's seed)",
  ).argParser(seedValue),
  new Option('--antennas <list>', 'SigMF: only these antennas, such as 0,8,16-23').argParser(
    numberList(LIMITS.antennas),
  ),
  new Option('--transmitted', 'SigMF: save what the users sent instead').conflicts('antennas'),
];

export function withBatchFlags(command: Command): Command {
  for (const option of SAMPLE_OPTIONS) command.addOption(option);
  return command
    .option('--from <n>', 'the first frame', frameIndex)
    .option('--condition', "also compute each frame's condition number")
    .option('--paths', "also save each path's gains and delay, in an .npz, .mat or .mcap file")
    .option('--truth', "also save each user's mean power at each antenna, in an .npz or .mat file")
    .option('--compress', 'compress an .mcap file with zstd')
    .option('--json', 'print the summary as JSON')
    .option('--force', 'replace an existing file');
}

export async function runBatch(
  source: FrameSource,
  { from, frames, out, recording }: Batch,
  flags: BatchFlags,
): Promise<void> {
  const stray = SAMPLE_OPTIONS.find((option) => option.attributeName() in flags);
  if (stray && !isSamplesPath(out ?? ''))
    throw new InputError(
      `${stray.long} is about samples, so it needs a .sigmf or .sigmf-meta file to write`,
    );
  if (flags.paths && !isArraysPath(out ?? '') && !isTracePath(out ?? ''))
    throw new InputError('--paths needs an .npz, .mat or .mcap file to write');
  if (flags.compress && !isTracePath(out ?? ''))
    throw new InputError('--compress needs an .mcap file to write');
  if (flags.truth && !isArraysPath(out ?? '')) {
    const advice = isTracePath(out ?? '')
      ? '; a trace has what "xlchan convert --truth" needs without it'
      : '';
    throw new InputError(`--truth needs an .npz or .mat file to write${advice}`);
  }
  const totals = new RunningSummary();
  const progress = new Progress('frames');
  const searching =
    source.paths && isArraysPath(out ?? '') && new Progress('frames searched for paths');
  if (searching) checkWritable([out!], flags.force ?? false);
  const searchPaths = searching ? (done: number) => searching.show(done, frames) : undefined;
  let file: Export | undefined;
  let stop: AbortSignal | undefined;
  const outcome = (): string => {
    const kept = file?.framesKept;
    const place = kept !== undefined ? `, which are in ${out}` : out ? '; nothing was saved' : '';
    return ` after ${counted(kept ?? totals.frames, 'frame')}${place}`;
  };
  const write = async (frame: ExportedFrame): Promise<void> => {
    totals.add(frame);
    await file?.write(frame);
    progress.show(totals.frames, frames);
  };
  try {
    await exportFrames(
      source,
      { from, frames, truth: flags.truth, searchPaths },
      async (contents) => {
        stop = stopSignal({ outcome, recording: recording && isTracePath(out ?? '') });
        if (out !== undefined)
          file = await Export.open(out, contents, { ...flags, recording, log });
        return { write, stop };
      },
    );
    if (totals.frames === frames || !stop!.aborted || file?.recording) await file?.finish();
  } finally {
    progress.clear();
    await file?.close();
  }
  if (totals.frames < frames) stop!.throwIfAborted();
  if (file) log(`wrote ${out}`);
  await print(
    flags.json ? `${JSON.stringify(totals.summary())}\n` : describeSummary(totals.summary()),
  );
}
