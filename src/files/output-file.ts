import {
  closeSync,
  fchmodSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  write,
  writeSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { promisify } from 'node:util';
import { argument } from '../argument-names.js';
import { causeOf, InputError } from '../errors.js';
import { checkNotInput } from '../inputs.js';
import { type Move, moveAside, moveIfFree } from './free-names.js';
import { partPath, removeDeadParts } from './part-files.js';
import { unfinished } from './unfinished.js';

const writeAsync = promisify(write);

/** The file that a name stands for. A symbolic link stays one, even if it leads to nothing yet. */
function targetOf(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(realpathSync.native(dirname(path)), readlinkSync(path)));
}

function alreadyExists(path: string): InputError {
  return new InputError(`${path} already exists; add ${argument('force')} to replace it`);
}

/**
 * A file that is written under a temporary name, and takes its real one only when told to. It is
 * closed before it is renamed or removed, because Windows refuses otherwise.
 */
export class OutputFile {
  /** A file of this name exists, and stays until `publish`. */
  readonly replacing: boolean;
  readonly target: string;
  /** The permissions of the file that it replaces. */
  private readonly mode: number | undefined;
  private temporary: string | undefined;
  private descriptor: number | undefined;

  /** `late` says that the work is done, so a name that is taken is no reason to refuse it. */
  constructor(
    readonly path: string,
    private readonly force: boolean,
    late = false,
  ) {
    try {
      checkNotInput(path);
      const found = statSync(path, { throwIfNoEntry: false });
      if (found && !found.isFile()) throw new InputError(`${path} is not a regular file`);
      if (found && !force && !late) throw alreadyExists(path);
      this.replacing = found !== undefined;
      this.mode = found && force ? found.mode & 0o777 : undefined;
      this.target = found ? realpathSync.native(path) : targetOf(path);
      this.temporary = partPath(this.target);
      this.descriptor = openSync(this.temporary, 'wx+', this.mode === undefined ? 0o666 : 0o600);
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

  /**
   * Closes files that belong together, and gives them their real names. From then on nothing removes
   * them. If another job has taken a name meanwhile, they all get other names, which the error gives.
   */
  static publish(files: readonly OutputFile[]): void {
    for (const file of files) {
      file.keepMode();
      file.attempt(() => {
        fsyncSync(file.descriptor!);
        file.release();
      });
    }
    const waiting = files.filter(({ published }) => !published);
    if (waiting.length === 0) return;
    const moves = waiting.map(({ temporary, target }): Move => [temporary!, target]);
    const [first] = waiting;
    const taken = first.move(moves);
    const aside = taken === undefined ? [] : first.attempt(() => moveAside(moves));
    for (const file of waiting) file.markPublished();
    if (taken === undefined) return;
    const names = aside.length > 2 ? `${aside[0]} and the files like it` : aside.join(' and ');
    throw new Error(`${taken} appeared while this job ran, so this job's result is in ${names}`);
  }

  /** Gives its real name to a file that has more to come. */
  publishEarly(): void {
    if (this.temporary === undefined) return;
    this.attempt(() => this.release());
    if (this.move([[this.temporary, this.target]]) !== undefined) throw alreadyExists(this.path);
    this.markPublished();
    this.attempt(() => (this.descriptor = openSync(this.target, 'r+')));
    this.keepMode();
  }

  /** Closes the file, and removes it unless it was published. */
  close(): void {
    this.release();
    if (this.temporary !== undefined) rmSync(this.temporary, { force: true });
    unfinished.delete(this);
  }

  /** Gives the name that is in the way, if one is. */
  private move(moves: readonly Move[]): string | undefined {
    return this.attempt(() => {
      if (!this.force) return moveIfFree(moves);
      for (const [from, to] of moves) renameSync(from, to);
      return undefined;
    });
  }

  private markPublished(): void {
    this.temporary = undefined;
    unfinished.delete(this);
  }

  private keepMode(): void {
    try {
      if (this.mode !== undefined) fchmodSync(this.descriptor!, this.mode);
    } catch {
      // Some file systems have no permissions.
    }
  }

  private release(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (cause) {
      throw this.failure(cause);
    }
  }

  private failure(cause: unknown): Error {
    const kept = this.published ? '; the frames before this point are saved' : '';
    return new Error(`cannot write ${this.path}: ${causeOf(cause)}${kept}`, { cause });
  }
}

/** Fails now if the files could not be written later. */
export function checkWritable(paths: readonly string[], force: boolean): void {
  new OutputFiles(paths, force).close();
}

/** Writes texts that belong together, to paths that have passed `checkWritable` before the work. */
export function writeWhole(texts: ReadonlyMap<string, string>, force: boolean): void {
  const files = new OutputFiles([...texts.keys()], force, true);
  try {
    for (const file of files.all) file.writeAt(0, Buffer.from(texts.get(file.path)!));
    files.publish();
  } finally {
    files.close();
  }
}

/** Files that belong together, and that all take their names or none does. */
export class OutputFiles {
  readonly all: OutputFile[] = [];

  constructor(paths: readonly string[], force: boolean, late = false) {
    try {
      for (const path of paths) this.all.push(new OutputFile(path, force, late));
    } catch (error) {
      this.close();
      throw error;
    }
    if (!late) removeDeadParts(this.all.map(({ target }) => target));
  }

  publish(): void {
    OutputFile.publish(this.all);
  }

  close(): void {
    for (const file of this.all) file.close();
  }
}
