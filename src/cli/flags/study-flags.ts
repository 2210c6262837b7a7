// The flags and the life cycle of a command that runs trials.
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { checkWritable, writeWhole } from '../../files/output-file.js';
import { checkNotInput } from '../../inputs.js';
import { LIMITS } from '../../scenario/limits.js';
import { removeCheckpoint } from '../../study/checkpoint.js';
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

/** `work` runs the trials and gives the text of each of `outputs`. The checkpoint stays until they are written. */
export async function runStudyCommand(
  { workers, queue, force = false }: StudyFlags,
  outputs: readonly string[],
  checkpoint: string,
  work: (options: StudyOptions) => Promise<Map<string, string>>,
): Promise<void> {
  checkWritable(outputs, force);
  const progress = new Progress('trials');
  const resuming = existsSync(checkpoint);
  let begun = false;
  try {
    const texts = await work({
      workers,
      queue: queue && revealed(queue),
      checkpoint,
      signal: stopSignal({ outcome: () => '; the same command resumes it' }),
      warn,
      onProgress(done, total, share) {
        // By now the inputs have been read, and no trial has run.
        if (!begun) outputs.forEach(checkNotInput);
        if (!begun && resuming)
          log(`resuming from ${checkpoint}, after ${done} of ${total} trials`);
        begun = true;
        progress.show(done, total, share);
      },
    });
    writeWhole(texts, force);
  } finally {
    progress.clear();
  }
  removeCheckpoint(checkpoint);
}
