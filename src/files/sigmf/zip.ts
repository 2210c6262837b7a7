// The members of a zip archive. One that is compressed goes into a temporary file when it is opened.
import type { Entry } from 'yauzl';
import { quoted } from '../../scenario/issues.js';
import type { Unpacker } from '../arrays/unpacker.js';
import type { InputFile } from '../input-file.js';
import { DEFLATED, STORED, walkZip } from '../zip.js';
import { MAX_MEMBERS, type Member, type Stretch } from './members.js';

export async function zipMembers(
  file: InputFile,
  unpacker: Unpacker,
): Promise<Map<string, Member>> {
  const members = new Map<string, Member>();
  await walkZip(file, MAX_MEMBERS, async (zip) => {
    for await (const entry of zip.eachEntry()) {
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      // Some programs on Windows write its own separator.
      const path = entry.fileNameRaw.toString().replaceAll('\\', '/');
      const open = (): Promise<Stretch> =>
        unzip(file, unpacker, entry, quoted(path), fileDataStart);
      members.set(path, { size: entry.uncompressedSize, open });
    }
  });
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
