import { constants } from 'node:os';
import { inspect } from 'node:util';
import { InputError, messageOf } from '../errors.js';
import { log } from './terminal.js';

/** The user stopped a job before its end. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals, outcome: string) {
    super(`stopped by ${signal}${outcome}`);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** Says why a command has ended, and gives its exit code. */
export function report(error: unknown): number {
  for (const line of messageOf(error).split('\n')) log(`xlchan: ${line}`);
  if (process.env.XLCHAN_DEBUG) for (const line of inspect(error).split('\n')) log(line);
  if (error instanceof Interrupted) return error.exitCode;
  return error instanceof InputError ? 2 : 1;
}
