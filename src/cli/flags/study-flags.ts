// The flags and the life cycle of a command that runs trials.
import { existsSync, rmSync } from 'node:fs';
import type { Command } from 'commander';
import { checkWritable } from '../../files/output-file.js';
import { LIMITS } from '../../scenario/limits.js';
import type { StudyOptions } from '../../study/study.js';
import { stopSignal } from '../interrupts.js';
import { queueOption, whole } from './options.js';
import { revealed } from './passwords.js';
import { log, Progress, warn } from '../terminal.js';

export interface StudyFlags {
  readonly workers?: number;
  readonly queue?: string;
  readonly force?: boolean;
}

export const trialCount = whole(1, LIMITS.trials);

export function withStudyFlags(command: Command): Command {
  return command
    .addOption(queueOption('run the trials on the workers that serve this Redis'))
    .option('--force', 'replace existing results');
}

/** `work` runs the trials and writes `outputs`. The checkpoint stays until it has done both. */
export async function runStudyCommand(
  { workers, queue, force = false }: StudyFlags,
  outputs: readonly string[],
  checkpoint: string,
  work: (options: StudyOptions) => Promise<void>,
): Promise<void> {
  for (const path of outputs) checkWritable(path, force);
  const progress = new Progress('trials');
  let resuming = existsSync(checkpoint);
  try {
    await work({
      workers,
      queue: queue && revealed(queue),
      checkpoint,
      signal: stopSignal({ outcome: () => '; the same command resumes it' }),
      warn,
      onProgress(done, total, share) {
        if (resuming) log(`resuming from ${checkpoint}, after ${done} of ${total} trials`);
        resuming = false;
        progress.show(done, total, share);
      },
    });
  } finally {
    progress.clear();
  }
  rmSync(checkpoint, { force: true });
}
