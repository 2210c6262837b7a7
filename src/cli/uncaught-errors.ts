import { isMainThread } from 'node:worker_threads';
import { report } from './report.js';

/** Keeps an error that nothing has caught, or an output that has closed, from ending in a stack trace. */
export function handleUncaughtErrors(): void {
  process.on('uncaughtException', (error) => process.exit(report(error)));
  if (!isMainThread) return;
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
