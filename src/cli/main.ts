#!/usr/bin/env node
// What is imported here must load on any Node.
import { setUpNode } from './node-setup.js';
import { report } from './report.js';

process.on('uncaughtException', (error) => process.exit(report(error)));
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

void setUpNode()
  .then(() => import('./program.js'))
  .then(({ runProgram }) => runProgram());
