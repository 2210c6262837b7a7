import { InputError, messageOf } from '../errors.js';
import { exitCodeOf, type Signal } from './signals.js';
import { log } from './terminal.js';

/** The user stopped a job before its end. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: Signal, message: string) {
    super(message);
    this.exitCode = exitCodeOf(signal);
  }
}

/** Says why a command has ended, and gives its exit code. */
export function report(error: unknown): number {
  for (const line of messageOf(error).split('\n')) log(`xlchan: ${line}`);
  if (process.env.XLCHAN_DEBUG) console.error(error);
  if (error instanceof Interrupted) return error.exitCode;
  return error instanceof InputError ? 2 : 1;
}
