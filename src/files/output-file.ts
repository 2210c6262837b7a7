import {
  closeSync,
  fsyncSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  write,
  writeSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { argument } from '../argument-names.js';
import { causeOf, InputError } from '../errors.js';
import { randomName, unfinished } from './unfinished.js';

const writeAsync = promisify(write);

/**
 * A file that is written under a temporary name, and takes its real one only when told to. It is
 * closed before it is renamed or removed, because Windows refuses otherwise.
 */
export class OutputFile {
  /** A file of this name exists, and stays until `publish`. */
  readonly replacing: boolean;
  private readonly target: string;
  private temporary: string | undefined;
  private descriptor: number | undefined;

  constructor(
    readonly path: string,
    force: boolean,
  ) {
    try {
      const found = statSync(path, { throwIfNoEntry: false });
      if (found && !found.isFile()) throw new InputError(`${path} is not a regular file`);
      if (found && !force)
        throw new InputError(`${path} already exists; add ${argument('force')} to replace it`);
      this.replacing = found !== undefined;
      // A symbolic link stays one.
      this.target = found ? realpathSync(path) : path;
      const name = `.${basename(this.target).slice(0, 60)}.${randomName()}.part`;
      this.temporary = join(dirname(this.target), name);
      this.descriptor = openSync(this.temporary, 'wx+');
      unfinished.add(this);
    } catch (error) {
      throw error instanceof InputError
        ? error
        : new InputError(`cannot write ${path}: ${causeOf(error)}`);
    }
  }

  get published(): boolean {
    return this.temporary === undefined;
  }

  writeAt(position: number, bytes: Uint8Array): void {
    this.attempt(() => {
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.descriptor!, bytes, done, bytes.length - done, position + done);
      }
    });
  }

  /** Like `writeAt`, but a slow disk does not hold up the event loop. */
  async writeInBackground(position: number, bytes: Uint8Array): Promise<void> {
    try {
      for (let done = 0; done < bytes.length;) {
        done += (
          await writeAsync(this.descriptor!, bytes, done, bytes.length - done, position + done)
        ).bytesWritten;
      }
    } catch (cause) {
      throw this.failure(cause);
    }
  }

  /** Reads back what was written. Past the end there are zeros. */
  readInto(position: number, bytes: Uint8Array): void {
    this.attempt(() => {
      let done = 0;
      for (let count = 1; count > 0 && done < bytes.length; done += count) {
        count = readSync(this.descriptor!, bytes, done, bytes.length - done, position + done);
      }
      bytes.fill(0, done);
    });
  }

  /** Closes the file, and gives it its real name. From then on nothing removes it. */
  publish(): void {
    this.attempt(() => {
      this.release();
      if (this.temporary !== undefined) renameSync(this.temporary, this.target);
    });
    this.temporary = undefined;
    unfinished.delete(this);
  }

  /** Like `publish`, for a file that has more to come. */
  publishEarly(): void {
    if (this.published) return;
    this.publish();
    this.attempt(() => (this.descriptor = openSync(this.target, 'r+')));
  }

  /** Waits until the disk has all that was written. */
  sync(): void {
    this.attempt(() => fsyncSync(this.descriptor!));
  }

  /** Closes the file, and removes it unless it was published. */
  close(): void {
    this.release();
    if (this.temporary !== undefined) rmSync(this.temporary, { force: true });
    unfinished.delete(this);
  }

  private release(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (cause) {
      throw this.failure(cause);
    }
  }

  private failure(cause: unknown): Error {
    const kept = this.published ? '; the frames before this point are saved' : '';
    return new Error(`cannot write ${this.path}: ${causeOf(cause)}${kept}`, { cause });
  }
}

/** Fails now if the file could not be written later. */
export function checkWritable(path: string, force: boolean): void {
  new OutputFile(path, force).close();
}

/** Replaces a file, all at once or not at all. */
export function writeWhole(path: string, text: string): void {
  const file = new OutputFile(path, true);
  try {
    file.writeAt(0, Buffer.from(text));
    file.sync();
    file.publish();
  } finally {
    file.close();
  }
}

/** Files that belong together, and that all take their names or none does. */
export class OutputFiles {
  readonly all: OutputFile[] = [];

  constructor(paths: readonly string[], force: boolean) {
    try {
      for (const path of paths) this.all.push(new OutputFile(path, force));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  publish(): void {
    for (const file of this.all) file.sync();
    for (const file of this.all) file.publish();
  }

  close(): void {
    for (const file of this.all) file.close();
  }
}
