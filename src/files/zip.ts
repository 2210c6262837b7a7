// The entries of a zip archive, as in an .npz or a zipped SigMF recording.
import { fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from 'yauzl';
import { InputError, messageOf } from '../errors.js';
import type { InputFile } from './input-file.js';

export const [STORED, DEFLATED] = [0, 8];

/** yauzl's own reader throws, where no caller can catch it, at a position that is out of range. */
class CheckedReader extends RandomAccessReader {
  constructor(private readonly file: InputFile) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null) => void,
  ): void {
    let failure: Error | null = null;
    try {
      this.file.require(position + length);
      this.file.readInto(position, buffer.subarray(offset, offset + length));
    } catch (error) {
      failure = error as Error;
    }
    process.nextTick(done, failure);
  }
}

/** Refuses an archive with more than `limit` members, and calls any other failure of `walk` damage. */
export async function walkZip(
  file: InputFile,
  limit: number,
  walk: (zip: ZipFile) => Promise<void>,
): Promise<void> {
  try {
    const zip = await fromRandomAccessReaderPromise(new CheckedReader(file), file.size, {
      decodeStrings: false,
      validateEntrySizes: false,
    });
    if (zip.entryCount > limit)
      throw file.error(`it has ${zip.entryCount} members; the limit is ${limit}`);
    await walk(zip);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw file.error(`the zip archive is cut or damaged (${messageOf(error).slice(0, 100)})`);
  }
}
