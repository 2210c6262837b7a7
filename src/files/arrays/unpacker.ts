import { readSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { pipeline } from 'node:stream/promises';
import { constants, createInflate, createInflateRaw, inflateRawSync, inflateSync } from 'node:zlib';
import { causeOf, InputError } from '../../errors.js';
import { LIMITS } from '../../scenario/limits.js';
import type { InputFile } from '../input-file.js';
import { ScratchFile } from '../scratch-file.js';
import type { Writable } from './strided.js';

/** A compressed stretch of a file. Zip holds a raw deflate stream; MATLAB adds the zlib wrapper. */
export interface Compressed {
  readonly name: string;
  readonly position: number;
  readonly length: number;
  readonly raw: boolean;
}

/** Enough for any array's header. Deflate makes at most 4 MiB of it. */
const HEAD_BYTES = 4096;

/** Puts arrays that are compressed or in pieces into temporary files, in which a seek can go anywhere. */
export class Unpacker {
  private readonly made: { close(): void }[] = [];

  constructor(private readonly file: InputFile) {}

  head({ name, position, length, raw }: Compressed): Buffer {
    const bytes = this.file.peek(position, Math.min(length, HEAD_BYTES));
    try {
      return (raw ? inflateRawSync : inflateSync)(bytes, { finishFlush: constants.Z_SYNC_FLUSH });
    } catch {
      throw this.damaged(name);
    }
  }

  /** Stops as soon as more than `mostBytes` come out. */
  decompress({ name, position, length, raw }: Compressed, mostBytes: number): Promise<InputFile> {
    return this.unpack(name, mostBytes, async (out) => {
      const inflate = (raw ? createInflateRaw : createInflate)({ chunkSize: 2 ** 18 });
      const write = async (pieces: AsyncIterable<Buffer>): Promise<void> => {
        let total = 0;
        for await (const piece of pieces) {
          if (total + piece.length > mostBytes) throw this.damaged(name);
          out.writeAt(total, piece);
          total += piece.length;
        }
      };
      await pipeline(this.file.pieces(position, length), inflate, write).catch((cause: unknown) => {
        throw /^Z_/.test((cause as NodeJS.ErrnoException).code ?? '') ? this.damaged(name) : cause;
      });
    });
  }

  /** A temporary file of at most `bytes`, which `fill` writes. */
  async unpack(
    name: string,
    bytes: number,
    fill: (out: Writable) => void | Promise<void>,
  ): Promise<InputFile> {
    const { bytes: least, ratio } = LIMITS.unpacked;
    const limit = Math.max(least, ratio * this.file.size);
    if (!(bytes <= limit))
      throw this.file.error(
        `${name} would unpack to ${bytes} bytes, and the limit for a file of this size is ${limit}; it is damaged, or mostly unwritten`,
      );
    let scratch: ScratchFile | undefined;
    try {
      scratch = new ScratchFile();
      await fill(writableOf(scratch.descriptor));
    } catch (cause) {
      scratch?.close();
      if (cause instanceof InputError || !(cause as NodeJS.ErrnoException).syscall) throw cause;
      throw new Error(
        `cannot unpack ${this.file.path} into ${tmpdir()}: ${causeOf(cause)}; TMPDIR sets that folder`,
        { cause },
      );
    }
    return this.own(scratch).readAs(this.file.path);
  }

  /** It is then closed with the temporary files. */
  own<T extends { close(): void }>(resource: T): T {
    this.made.push(resource);
    return resource;
  }

  /** Closes whatever `use` has unpacked, once it is done. */
  async briefly(use: () => Promise<void>): Promise<void> {
    const before = this.made.length;
    await use();
    for (const resource of this.made.splice(before)) resource.close();
  }

  damaged(name: string): InputError {
    return this.file.error(`the data of ${name} is damaged`);
  }

  close(): void {
    for (const resource of this.made) resource.close();
  }
}

function writableOf(descriptor: number): Writable {
  return {
    writeAt(position, bytes) {
      for (let done = 0; done < bytes.length;)
        done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
    },
    // What lies past the end is written later.
    readInto: (position, bytes) => void readSync(descriptor, bytes, 0, bytes.length, position),
  };
}
