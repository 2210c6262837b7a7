import { Command, CommanderError } from 'commander';
import { nameArgumentsFor } from '../argument-names.js';
import { removeUnfinished } from '../files/unfinished.js';
import { description, version } from '../version.js';
import { hidePasswords } from './flags/passwords.js';
import { report } from './report.js';

/** Only the one that is asked for is loaded, so that it starts quickly. */
const COMMANDS = {
  serve: async () => (await import('./commands/serve.js')).addServe,
  watch: async () => (await import('./commands/watch.js')).addWatch,
  run: async () => (await import('./commands/run.js')).addRun,
  propagate: async () => (await import('./commands/propagate.js')).addPropagate,
  scenario: async () => (await import('./commands/scenario.js')).addScenario,
  replay: async () => (await import('./commands/replay.js')).addReplay,
  convert: async () => (await import('./commands/convert.js')).addConvert,
  info: async () => (await import('./commands/info.js')).addInfo,
  sweep: async () => (await import('./commands/sweep.js')).addSweep,
  worker: async () => (await import('./commands/worker.js')).addWorker,
  reproduce: async () => (await import('./commands/reproduce.js')).addReproduce,
} satisfies Record<string, () => Promise<(program: Command) => void>>;

const VERSION_FLAGS = ['-V', '--version'];

/** Runs the command that this process's arguments name. */
export async function runProgram(): Promise<void> {
  nameArgumentsFor('command');
  process.on('exit', removeUnfinished);
  const program = new Command('xlchan').description(description).version(version).exitOverride();
  program.configureOutput({
    outputError: (text, write) => write(text.replace(/^error:/, 'xlchan:')),
  });
  const [, , first] = process.argv;
  const names = Object.keys(COMMANDS) as (keyof typeof COMMANDS)[];
  const named = names.filter((name) => name === first);
  for (const name of named.length > 0 || VERSION_FLAGS.includes(first) ? named : names)
    (await COMMANDS[name]())(program);
  const stalled = (): void => void (process.exitCode = report('the command ended unfinished'));
  process.once('beforeExit', stalled);
  try {
    await program.parseAsync(hidePasswords(process.argv));
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else process.exitCode = report(error);
  }
  process.off('beforeExit', stalled);
}
