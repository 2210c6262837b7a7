#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../errors.js';
import { description, version } from '../version.js';
import { Interrupted } from './interrupts.js';
import { log } from './terminal.js';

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

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  for (const line of messageOf(error).split('\n')) log(`xlchan: ${line}`);
  if (process.env.XLCHAN_DEBUG) console.error(error);
  if (error instanceof Interrupted) return error.exitCode;
  return error instanceof InputError ? 2 : 1;
}

// A reader that has had enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  process.exit(error.code === 'EPIPE' ? 0 : report(error)),
);
// A server outlives whatever was reading its log.
process.stderr.on('error', () => undefined);
process.on('uncaughtException', (error) => process.exit(report(error)));

const program = new Command('xlchan').description(description).version(version).exitOverride();
program.configureOutput({
  outputError: (text, write) => write(text.replace(/^error:/, 'xlchan:')),
});
const names = Object.keys(COMMANDS) as (keyof typeof COMMANDS)[];
const named = names.filter((name) => name === process.argv[2]);
for (const name of named.length > 0 ? named : names) (await COMMANDS[name]())(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
