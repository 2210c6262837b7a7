import { randomBytes } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { causeOf, InputError } from '../errors.js';

/** Refuses a path that holds something, unless that is a file and `force` allows replacing it. */
export function checkTarget(path: string, force: boolean): string {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found) return path;
  if (!found.isFile()) throw new InputError(`${path} is not a regular file`);
  if (!force) throw new InputError(`${path} already exists; add --force to replace it`);
  // A symbolic link stays one.
  return realpathSync(path);
}

/** A file that is written under a temporary name, and takes its real one only when it is whole. */
export class OutputFile {
  private readonly target: string;
  private readonly temporary: string;
  private descriptor: number | undefined;

  constructor(
    readonly path: string,
    force: boolean,
  ) {
    try {
      this.target = checkTarget(path, force);
      const name = `.${basename(this.target).slice(0, 60)}.${randomBytes(4).toString('hex')}.part`;
      this.temporary = join(dirname(this.target), name);
      this.descriptor = openSync(this.temporary, 'wx');
    } catch (error) {
      throw error instanceof InputError
        ? error
        : new InputError(`cannot write ${path}: ${causeOf(error)}`);
    }
  }

  writeAt(position: number, bytes: Uint8Array): void {
    this.attempt(() => {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.descriptor!, bytes, done, bytes.length - done, position + done);
      }
    });
  }

  commit(): void {
    this.attempt(() => {
      fsyncSync(this.descriptor!);
      this.close();
      renameSync(this.temporary, this.target);
    });
  }

  /** Removes what was written. After `commit` it does nothing. */
  discard(): void {
    this.close();
    rmSync(this.temporary, { force: true });
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (cause) {
      throw new Error(`cannot write ${this.path}: ${causeOf(cause)}`, { cause });
    }
  }
}
