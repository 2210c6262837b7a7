import { mkdtempSync, openSync, rmSync, writeFileSync, closeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { constants, createInflate, createInflateRaw, inflateRawSync, inflateSync } from 'node:zlib';
import { causeOf, InputError } from '../../errors.js';
import { InputFile } from '../input-file.js';

/** A compressed stretch of a file. Zip holds a raw deflate stream; MATLAB adds the zlib wrapper. */
export interface Compressed {
  readonly name: string;
  readonly position: number;
  readonly length: number;
  readonly raw: boolean;
}

/** Enough for any array's header. Deflate makes at most 4 MiB of it. */
const HEAD_BYTES = 4096;

/** Inflates parts of a file into temporary files, since a seek cannot go into a compressed stream. */
export class Decompressor {
  private readonly made: InputFile[] = [];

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
  async decompress(
    { name, position, length, raw }: Compressed,
    mostBytes: number,
  ): Promise<InputFile> {
    let descriptor: number | undefined;
    try {
      const folder = mkdtempSync(join(tmpdir(), 'xlchan-'));
      const out = (descriptor = openSync(join(folder, 'array'), 'w+'));
      // Without a name, it goes when it is closed, however the process ends.
      rmSync(folder, { recursive: true, force: true });
      const inflate = (raw ? createInflateRaw : createInflate)({ chunkSize: 2 ** 18 });
      await pipeline(
        this.file.pieces(position, length),
        inflate,
        async (pieces: AsyncIterable<Buffer>) => {
          let total = 0;
          for await (const piece of pieces) {
            if ((total += piece.length) > mostBytes) throw this.damaged(name);
            writeFileSync(out, piece);
          }
        },
      );
    } catch (cause) {
      if (descriptor !== undefined) closeSync(descriptor);
      if (cause instanceof InputError) throw cause;
      if (!(cause as NodeJS.ErrnoException).syscall) throw this.damaged(name);
      throw new Error(
        `cannot unpack ${this.file.path} into ${tmpdir()}: ${causeOf(cause)}; TMPDIR sets that folder`,
        { cause },
      );
    }
    this.made.push(new InputFile(this.file.path, descriptor));
    return this.made.at(-1)!;
  }

  damaged(name: string): InputError {
    return this.file.error(`the data of ${name} is damaged`);
  }

  close(): void {
    for (const file of this.made) file.close();
  }
}
