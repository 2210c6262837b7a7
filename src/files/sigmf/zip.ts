// The members of a zip archive. One that is compressed goes into a temporary file when it is opened.
import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader } from 'yauzl';
import { InputError, messageOf } from '../../errors.js';
import { quoted } from '../../scenario/issues.js';
import type { Unpacker } from '../arrays/unpacker.js';
import type { InputFile } from '../input-file.js';
import { MAX_MEMBERS, type Member, type Stretch } from './members.js';

const [STORED, DEFLATED] = [0, 8];

/** It hands a position that is out of range to yauzl as an error, which yauzl's own reader would throw. */
class FileReader extends RandomAccessReader {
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
    Promise.resolve()
      .then(() => this.file.read(position, length).copy(buffer, offset))
      .then(() => done(null), done);
  }
}

export async function zipMembers(
  file: InputFile,
  unpacker: Unpacker,
): Promise<Map<string, Member>> {
  const members = new Map<string, Member>();
  try {
    const zip = await fromRandomAccessReaderPromise(new FileReader(file), file.size, {
      decodeStrings: false,
      validateEntrySizes: false,
    });
    if (zip.entryCount > MAX_MEMBERS)
      throw file.error(`it has ${zip.entryCount} members; the limit is ${MAX_MEMBERS}`);
    for await (const entry of zip.eachEntry()) {
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      // Some programs on Windows write its own separator.
      const path = entry.fileNameRaw.toString().replaceAll('\\', '/');
      const open = (): Promise<Stretch> =>
        unzip(file, unpacker, entry, quoted(path), fileDataStart);
      members.set(path, { size: entry.uncompressedSize, open });
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw file.error(`the zip archive is cut or damaged (${messageOf(error).slice(0, 100)})`);
  }
  return members;
}

async function unzip(
  archive: InputFile,
  unpacker: Unpacker,
  entry: Entry,
  name: string,
  start: number,
): Promise<Stretch> {
  const { compressionMethod: method, compressedSize: length, uncompressedSize: size } = entry;
  if (entry.isEncrypted() || ![STORED, DEFLATED].includes(method))
    throw archive.error(
      `${name} is ${entry.isEncrypted() ? 'encrypted' : `compressed by zip's method ${method}, and not by deflate`}; unpack the archive, and name its .sigmf-meta file`,
    );
  const [file, position] =
    method === STORED
      ? [archive, start]
      : [await unpacker.decompress({ name, position: start, length, raw: true }, size), 0];
  if (position + size > file.size || file.crc(position, size) !== entry.crc32)
    throw unpacker.damaged(name);
  return { file, position, size };
}
