// Reads a SigMF recording as one signal.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, dirname, join, posix } from 'node:path';
import { argument } from '../../argument-names.js';
import { quoted } from '../../scenario/issues.js';
import type { Unpacker } from '../arrays/unpacker.js';
import { entryBytes } from '../arrays/variable.js';
import { InputFile } from '../input-file.js';
import { compressorOf } from '../signals/marks.js';
import type { SignalOptions, StoredSignal } from '../signals/stored-signal.js';
import { firstBreak } from './captures.js';
import { DATATYPE_EXAMPLES, datatypeOf } from './datatype.js';
import { type Member, memberAt, type Stretch } from './members.js';
import { collectionError, type Metadata, metadataOf } from './metadata.js';
import { isPairPath, pairOf } from './names.js';
import { tarMembers } from './tar.js';
import { zipMembers } from './zip.js';

const NO_SAMPLES = 'this is SigMF metadata without samples, as its core:metadata_only says';

/** `file` is an archive, or the metadata of a pair. */
export async function sigmfSignal(
  file: InputFile,
  unpacker: Unpacker,
  options: SignalOptions,
): Promise<StoredSignal> {
  if (/\.sigmf-collection$/i.test(file.path)) throw collectionError(file);
  const [metadata, data] = await (isPairPath(file.path) ? pairIn : archiveIn)(file, unpacker);
  return signalOf(file, metadata, data, options);
}

async function pairIn(file: InputFile, unpacker: Unpacker): Promise<[Metadata, Member]> {
  const metadata = await metadataOf(file, memberAt(file));
  const { 'core:dataset': named, 'core:metadata_only': alone } = metadata.global;
  if (named !== undefined && basename(named) !== named)
    throw file.error(`core:dataset must name a file in the same folder, not ${quoted(named)}`);
  const path = named ? join(dirname(file.path), named) : pairOf(file.path)[0];
  if (alone === true && !existsSync(path)) throw file.error(NO_SAMPLES);
  return [metadata, memberAt(unpacker.own(new InputFile(path)))];
}

async function archiveIn(file: InputFile, unpacker: Unpacker): Promise<[Metadata, Member]> {
  const compressor = compressorOf(file);
  if (compressor)
    throw file.error(
      `this SigMF archive is compressed with ${compressor}, and xlchan reads only tar and zip; unpack it with "tar -xf", and name its .sigmf-meta file`,
    );
  const zipped = file.peek(0, 4).toString('latin1') === 'PK\x03\x04';
  const members = zipped ? await zipMembers(file, unpacker) : tarMembers(file);
  // macOS adds a shadow of each file to an archive that it makes.
  const names = [...members.keys()].filter((name) => !basename(name).startsWith('._'));
  const metas = names.filter((name) => name.endsWith('.sigmf-meta'));
  if (metas.length !== 1) {
    const collection = names.some((name) => name.endsWith('.sigmf-collection'));
    throw file.error(
      `it holds ${collection ? 'a SigMF collection of ' : ''}${metas.length} recordings, and must hold one; unpack it with ${zipped ? 'unzip' : 'tar'}, and name ${metas.length > 0 ? 'a .sigmf-meta file' : 'the file of the signal'}`,
    );
  }
  const metadata = await metadataOf(file, members.get(metas[0])!);
  const { 'core:dataset': named, 'core:metadata_only': alone } = metadata.global;
  const data =
    members.get(pairOf(metas[0])[0]) ??
    (named && members.get(metas[0].slice(0, -posix.basename(metas[0]).length) + named));
  if (!data)
    throw file.error(alone === true ? NO_SAMPLES : `it has no samples for ${quoted(metas[0])}`);
  return [metadata, data];
}

async function signalOf(
  meta: InputFile,
  { global, captures }: Metadata,
  member: Member,
  options: SignalOptions,
): Promise<StoredSignal> {
  const name = global['core:datatype'];
  const datatype = datatypeOf(name);
  if (!datatype)
    throw meta.error(`core:datatype must be ${DATATYPE_EXAMPLES}, not ${quoted(name)}`);
  if ((options.datatype ?? name) !== name)
    throw meta.error(
      `its core:datatype is ${name}, and ${argument('datatype')} is ${quoted(options.datatype)}; leave that out, or correct the file`,
    );
  if (captures.slice(1).some((capture) => capture['core:header_bytes'] > 0))
    throw meta.error('only its first capture may have core:header_bytes');
  const sampleRate = global['core:sample_rate'] ?? global['xlchan:sample_rate'];
  const warning = joiningWarning(meta, captures, sampleRate ?? options.sampleRate);

  const { numbers, ...scaling } = datatype;
  const data = await member.open();
  const skipped = captures[0]?.['core:header_bytes'] ?? 0;
  const ports = global['core:num_channels'];
  const bytes = data.size - skipped - global['core:trailing_bytes'];
  const length = bytes / (ports * entryBytes(numbers));
  if (!Number.isInteger(length) || length < 0)
    throw data.file.error(
      `its ${bytes} bytes are not whole samples of ${name} with core:num_channels ${ports}`,
    );
  checkHash(data, global['core:sha512']);
  const planes = [{ ...numbers, file: data.file, position: data.position + skipped }];
  return { ...scaling, planes, ports, length, interleaved: true, sampleRate, warning };
}

/** Refuses captures that are not one signal. Our own link blocks are whole frames, so they are joined. */
function joiningWarning(
  meta: InputFile,
  captures: Metadata['captures'],
  sampleRate: number | undefined,
): string | undefined {
  const cause = firstBreak(captures, sampleRate);
  if (!cause) return undefined;
  if (captures.every((capture) => 'xlchan:frame_index' in capture))
    return `${cause}; the captures are joined as they are, so the channel does not move on between them`;
  throw meta.error(
    `${cause}, so its ${captures.length} captures cannot be taken as one signal. ` +
      "To send capture N alone, save it with Python's sigmf: numpy.save('x.npy', sigmf.fromfile(FILE).read_samples_in_capture(N).T). " +
      'To join them as they are, keep only the first entry of "captures" in the .sigmf-meta file',
  );
}

function checkHash({ file, position, size }: Stretch, wanted: string | undefined): void {
  if (!wanted) return;
  const hash = createHash('sha512');
  for (const piece of file.pieces(position, size)) hash.update(piece);
  if (hash.digest('hex') !== wanted.toLowerCase())
    throw file.error(
      'its samples do not match core:sha512; if they were changed on purpose, remove that key',
    );
}
