import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { causeOf, InputError } from '../errors.js';
import { noteInput } from '../inputs.js';

const PIECE_BYTES = 2 ** 20;

/** A regular file that is read at any position, and never past its end. */
export class InputFile {
  readonly size: number;
  readonly descriptor: number;
  private readonly forget: (() => void) | undefined;
  private open = true;

  /** `path` names it in messages. */
  constructor(
    readonly path: string,
    descriptor?: number,
  ) {
    this.descriptor = descriptor ?? openRegular(path);
    this.size = fstatSync(this.descriptor).size;
    if (descriptor === undefined) this.forget = noteInput(path);
  }

  /** An error about the contents. */
  error(what: string): InputError {
    return new InputError(`${this.path}: ${what}`);
  }

  /** At most `length` bytes: fewer at the end of the file. */
  peek(position: number, length: number): Buffer {
    return this.read(position, Math.max(0, Math.min(length, this.size - position)));
  }

  read(position: number, length: number): Buffer {
    if (length > 0) this.require(position + length);
    const bytes = Buffer.allocUnsafeSlow(length);
    this.readInto(position, bytes);
    return bytes;
  }

  readInto(position: number, bytes: Uint8Array): void {
    if (!this.open) throw new Error(`${this.path} has been closed`);
    for (let done = 0; done < bytes.length;) {
      let count: number;
      try {
        count = readSync(this.descriptor, bytes, done, bytes.length - done, position + done);
      } catch (cause) {
        throw new Error(`cannot read ${this.path}: ${causeOf(cause)}`, { cause });
      }
      if (count === 0) throw new Error(`${this.path} became shorter while it was being read`);
      done += count;
    }
  }

  /** Refuses a file that ends before `end`. */
  require(end: number): void {
    if (!(end <= this.size))
      throw this.error(`the file is cut short: it has ${this.size} bytes and needs ${end}`);
  }

  *pieces(position: number, length: number): Generator<Buffer> {
    for (let done = 0; done < length; done += PIECE_BYTES) {
      yield this.read(position + done, Math.min(PIECE_BYTES, length - done));
    }
  }

  crc(position: number, length: number): number {
    let crc = 0;
    for (const piece of this.pieces(position, length)) crc = crc32(piece, crc);
    return crc;
  }

  close(): void {
    if (!this.open) return;
    this.open = false;
    this.forget?.();
    closeSync(this.descriptor);
  }
}

function openRegular(path: string): number {
  let descriptor: number;
  try {
    // Opening a named pipe would otherwise wait for a writer.
    descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${causeOf(error)}`);
  }
  if (fstatSync(descriptor).isFile()) return descriptor;
  closeSync(descriptor);
  throw new InputError(`cannot read ${path}: it is not a regular file`);
}
