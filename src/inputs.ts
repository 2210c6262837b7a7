// The files that this process reads, which no output may replace.
import { realpathSync, statSync } from 'node:fs';
import { isAbsolute, resolve, sep } from 'node:path';
import { InputError } from './errors.js';

/** How many readers each path has. */
const readers = new Map<string, number>();

/** The file counts as an input until the result is called. */
export function noteInput(path: string): () => void {
  // `resolve` would drop a link that has `..` after it.
  const whole = isAbsolute(path) ? path : process.cwd() + sep + path;
  readers.set(whole, (readers.get(whole) ?? 0) + 1);
  return () => {
    const left = readers.get(whole)! - 1;
    if (left > 0) readers.set(whole, left);
    else readers.delete(whole);
  };
}

/** The same for all the names of a file. Some file systems do not number their files. */
function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return ino === 0n ? realpathSync.native(path) : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

export function checkNotInput(output: string): void {
  const identity = identityOf(output);
  const input = identity && [...readers.keys()].find((path) => identityOf(path) === identity);
  if (!input) return;
  const what =
    resolve(input) === resolve(output) ? 'also an input' : `the same file as the input ${input}`;
  throw new InputError(`${output} is ${what}; give the output another name`);
}
