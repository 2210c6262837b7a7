import type { Command } from 'commander';
import { InputError } from '../../errors.js';
import { checkOutputName, OUTPUT_FORMATS } from '../../files/export.js';
import { describeRanges } from '../../files/frame-ranges.js';
import { type BatchFlags, runBatch, withBatchFlags } from '../batch.js';
import {
  FILE_HELP,
  openAndDescribe,
  type InputFlags,
  withInputFlags,
} from '../flags/input-flags.js';
import { frameCount } from '../flags/options.js';

export function addConvert(program: Command): void {
  withBatchFlags(withInputFlags(program.command('convert')))
    .description("write a file's frames in another format; to a new .mcap, it repairs a trace")
    .argument('<in>', FILE_HELP)
    .argument('<out>', `one of ${OUTPUT_FORMATS}`)
    .option('--frames <n>', 'at most this many frames', frameCount)
    .action(convert);
}

async function convert(
  path: string,
  out: string,
  flags: InputFlags & BatchFlags & { frames?: number },
): Promise<void> {
  checkOutputName(out);
  const source = await openAndDescribe(path, flags);
  // An array's header needs the number of frames, so the losses must be known first.
  source.check();
  const { ranges } = source;
  const from = ranges.next(flags.from ?? 0, Infinity);
  const left = ranges.all.reduce(
    (count, { first, end }) => count + Math.max(0, end - Math.max(first, from)),
    0,
  );
  if (left === 0)
    throw new InputError(
      `${path} has frames ${describeRanges(ranges.merged())}, and none from ${flags.from} on`,
    );
  const frames = Math.min(left, flags.frames ?? left);
  await runBatch(source, { from, frames, out }, flags).finally(() => source.close());
}
