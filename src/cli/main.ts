#!/usr/bin/env node
// What is imported here must load quickly, and on any Node.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { handleUncaughtErrors } from './uncaught-errors.js';
import { report } from './report.js';
import { supervise } from './supervisor.js';

/** With any of these first, nothing is long or writes a file, and the terminal's size may matter. */
const LIGHT = ['watch', 'scenario', 'help', '-V', '--version'];

function isLight(args: readonly string[]): boolean {
  return args.length === 0 || LIGHT.includes(args[0]) || ['-h', '--help'].includes(args.at(-1)!);
}

/** The build makes it from command.ts. It is a bundle of its own, which a supervisor need not load. */
const COMMAND = new URL('command.cjs', import.meta.url);

if (isLight(process.argv.slice(2))) {
  createRequire(COMMAND)(fileURLToPath(COMMAND));
} else {
  handleUncaughtErrors();
  supervise(COMMAND, report);
}
