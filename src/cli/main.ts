#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../errors.js';
import { description, version } from '../version.js';
import { addConvert } from './convert.js';
import { addInfo } from './info.js';
import { addReplay } from './replay.js';
import { addReproduce } from './reproduce.js';
import { addRun } from './run.js';
import { addScenario } from './scenario.js';
import { addServe } from './serve.js';
import { Interrupted } from './signals.js';
import { addSweep } from './sweep.js';
import { log } from './terminal.js';
import { addWatch } from './watch.js';
import { addWorker } from './worker.js';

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
for (const add of [
  addServe,
  addWatch,
  addRun,
  addScenario,
  addReplay,
  addConvert,
  addInfo,
  addSweep,
  addWorker,
  addReproduce,
])
  add(program);

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}
