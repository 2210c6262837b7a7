import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { type Command, Option } from 'commander';
import { causeOf, InputError } from '../../errors.js';
import { seedValue, workersOption } from '../flags/options.js';
import {
  type StudyFlags,
  runStudyCommand,
  trialCount,
  withStudyFlags,
} from '../flags/study-flags.js';
import { log, print } from '../terminal.js';

interface ReproduceFlags extends StudyFlags {
  readonly out: string;
  readonly trials?: number;
  readonly full?: boolean;
  readonly seed?: number;
}

export function addReproduce(program: Command): void {
  withStudyFlags(program.command('reproduce'))
    .description("draw the paper's figures, and judge its claims")
    .argument('[figure...]', 'some of 3 to 10 (default: all)')
    .requiredOption('--out <dir>', 'the folder for the report, the plots and their data')
    .option(
      '--trials <n>',
      'trials at every point (default: fewer where they cost more)',
      trialCount,
    )
    .addOption(new Option('--full', "the paper's numbers of trials").conflicts('trials'))
    .option('--seed <n>', 'the seed (default: 1)', seedValue)
    .addOption(workersOption())
    .action(run);
}

async function run(names: string[], flags: ReproduceFlags): Promise<void> {
  const { figuresNamed, filesOf, REPORT, reproduce } =
    await import('../../study/paper/reproduce.js');
  const figures = figuresNamed(names, flags);
  const { out } = flags;
  try {
    mkdirSync(out, { recursive: true });
  } catch (error) {
    throw new InputError(`cannot make the folder ${out}: ${causeOf(error)}`);
  }
  const outputs = filesOf(figures).map((name) => join(out, name));
  // Each thread then takes about 45 MB less, and a little more time.
  setFlagsFromString('--max-semi-space-size=16');
  let summary = '';
  await runStudyCommand(flags, outputs, join(out, 'reproduce.checkpoint'), async (options) => {
    const made = await reproduce(figures, flags, options);
    summary = made.summary;
    return new Map([...made.files].map(([name, text]) => [join(out, name), text]));
  });
  await print(summary);
  log(`wrote ${join(out, REPORT)}`);
}
