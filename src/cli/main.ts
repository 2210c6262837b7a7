#!/usr/bin/env node
// What is imported here must load quickly, and on any Node. A bundle cannot await at its top level.
import { isMainThread } from 'node:worker_threads';
import { report } from './report.js';
import { supervise } from './supervisor.js';

/** With any of these first, nothing is long or writes a file, and the terminal's size may matter. */
const LIGHT = ['watch', 'scenario', 'help', '-V', '--version'];

function isLight(args: readonly string[]): boolean {
  return args.length === 0 || LIGHT.includes(args[0]) || ['-h', '--help'].includes(args.at(-1)!);
}

process.on('uncaughtException', (error) => process.exit(report(error)));
if (isMainThread) {
  // A reader that has had enough, such as `head`, is no failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(
      error.code === 'EPIPE'
        ? process.exitCode
        : report(`cannot write to standard output: ${error.message}`),
    ),
  );
  // A server outlives whatever was reading its log.
  process.stderr.on('error', () => undefined);
}

if (isMainThread && !isLight(process.argv.slice(2))) supervise(new URL(import.meta.url), report);
else void import('./program.js').then(({ runProgram }) => runProgram());
