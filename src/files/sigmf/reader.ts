// Reads a SigMF recording as one signal. Its captures are joined, even across gaps.
import { createHash } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { Header, type HeaderData } from 'tar/header';
import { Pax } from 'tar/pax';
import * as z from 'zod';
import { messageOf } from '../../errors.js';
import { quoted } from '../../scenario/issues.js';
import { decodeText } from '../../scenario/text-file.js';
import { entryBytes, isNumberType, type NumberType, type Plane } from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';
import type { StoredSignal } from '../signals/stored-signal.js';
import { TAR_BLOCK } from './containers.js';
import { isPairPath, pairOf } from './names.js';

const MAX_METADATA_BYTES = 2 ** 26;
const MAX_MEMBERS = 10_000;

const byteCount = z.int().min(0).default(0);
/** Only a warning depends on these, so one that is malformed counts as absent. */
const sampleIndex = z
  .union([z.int(), z.string().regex(/^\d+$/)])
  .transform((index) => BigInt(index))
  .optional()
  .catch(undefined);
const METADATA = z.object({
  global: z.object({
    'core:datatype': z.string(),
    'core:num_channels': z.int().min(1).default(1),
    'core:sample_rate': z.number().positive().optional(),
    'xlchan:sample_rate': z.number().positive().optional(),
    'core:sha512': z.string().optional(),
    'core:dataset': z.string().optional(),
    'core:trailing_bytes': byteCount,
  }),
  captures: z
    .array(
      z.object({
        'core:header_bytes': byteCount,
        'core:sample_start': sampleIndex,
        'core:global_index': sampleIndex,
      }),
    )
    .default([]),
});

type Metadata = z.infer<typeof METADATA>;

/** A whole file, or a member of an archive. */
interface Stretch {
  readonly file: InputFile;
  readonly position: number;
  readonly size: number;
}

const whole = (file: InputFile): Stretch => ({ file, position: 0, size: file.size });

/** `path` names an archive, or either file of a pair. */
export function sigmfSignal(path: string, open: (path: string) => InputFile): StoredSignal {
  if (!isPairPath(path)) {
    const [meta, data] = membersOf(open(path));
    return signalOf(meta.file, metadataOf(meta), data);
  }
  const [dataPath, metaPath] = pairOf(path);
  const file = open(metaPath);
  const metadata = metadataOf(whole(file));
  const named = metadata.global['core:dataset'];
  if (named !== undefined && basename(named) !== named)
    throw file.error(`core:dataset must name a file in the same folder, not ${quoted(named)}`);
  return signalOf(file, metadata, whole(open(named ? join(dirname(path), named) : dataPath)));
}

function membersOf(file: InputFile): [meta: Stretch, data: Stretch] {
  if (file.peek(0, 2).toString('hex') === '1f8b')
    throw file.error('this is a gzip file; unpack it first');
  const members = new Map<string, Stretch>();
  let extended: HeaderData | undefined;
  for (let position = 0, count = 0; position < file.size; count++) {
    if (count > MAX_MEMBERS) throw file.error(`it has more than ${MAX_MEMBERS} members`);
    const { nullBlock, cksumValid, type, path = '', size = 0 } = headerAt(file, position, extended);
    if (nullBlock) break;
    if (!cksumValid || !(size >= 0))
      throw file.error(`this is not a SigMF archive, or it is damaged at byte ${position}`);
    position += TAR_BLOCK;
    file.require(position + size);
    const text = (): string => file.read(position, Math.min(size, 2 ** 16)).toString();
    if (type === 'ExtendedHeader') extended = Pax.parse(text());
    else if (type === 'NextFileHasLongPath') extended = { path: text().replace(/\0.*/s, '') };
    else extended = undefined;
    // macOS adds a shadow of each file to an archive that it makes.
    if (type === 'File' && !basename(path).startsWith('._'))
      members.set(path, { file, position, size });
    position += Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  const metas = [...members.keys()].filter((name) => name.endsWith('.sigmf-meta'));
  if (metas.length !== 1)
    throw file.error(
      `it holds ${metas.length} recordings, and must hold one; unpack it with tar, and name a .sigmf-meta file`,
    );
  const data = members.get(pairOf(metas[0])[0]);
  if (!data) throw file.error(`it has no samples for ${quoted(metas[0])}`);
  return [members.get(metas[0])!, data];
}

function headerAt(file: InputFile, position: number, extended?: HeaderData): Header {
  const block = file.read(position, TAR_BLOCK);
  try {
    return new Header(block, 0, extended);
  } catch {
    return new Header();
  }
}

function metadataOf({ file, position, size }: Stretch): Metadata {
  if (size > MAX_METADATA_BYTES)
    throw file.error(`its metadata has ${size} bytes; the limit is ${MAX_METADATA_BYTES}`);
  const text = decodeText(file.read(position, size));
  let document: unknown;
  try {
    // A radio's count of samples may have more digits than a float64 keeps.
    document = JSON.parse(
      text.replace(/("core:global_index"\s*:\s*)(\d{16,19})(?=\s*[,}])/g, '$1"$2"'),
    );
  } catch (error) {
    throw file.error(`its metadata is not JSON: ${messageOf(error).replace(/\s+/g, ' ')}`);
  }
  const { data, error } = METADATA.safeParse(document);
  if (data) return data;
  const { path, message } = error.issues[0];
  throw file.error(`${path.join('.') || 'its metadata'}: ${message}`);
}

function signalOf(meta: InputFile, { global, captures }: Metadata, data: Stretch): StoredSignal {
  const description = global['core:datatype'];
  const [, field, kind, bits, order] =
    /^([cr])([fiu])(8|16|32|64)(_le|_be)?$/.exec(description) ?? [];
  const type = `${kind}${Number(bits) / 8}` as NumberType;
  if (!isNumberType(type) || type === 'f2' || (!order && bits !== '8'))
    throw meta.error(
      `core:datatype must be such as cf32_le or ci16_le, not ${quoted(description)}`,
    );
  if (captures.slice(1).some((capture) => capture['core:header_bytes'] > 0))
    throw meta.error('only its first capture may have core:header_bytes');
  const skipped = captures[0]?.['core:header_bytes'] ?? 0;
  const plane: Plane = {
    file: data.file,
    position: data.position + skipped,
    type,
    bigEndian: order === '_be',
    parts: field === 'c' ? 2 : 1,
  };
  const ports = global['core:num_channels'];
  const bytes = data.size - skipped - global['core:trailing_bytes'];
  const length = bytes / (ports * entryBytes(plane));
  if (!Number.isInteger(length) || length < 0)
    throw data.file.error(
      `its ${bytes} bytes are not whole samples of ${description} with core:num_channels ${ports}`,
    );
  checkHash(data, global['core:sha512']);
  const fullScale = kind === 'f' ? 1 : 2 ** (Number(bits) - 1);
  return {
    planes: [plane],
    ports,
    length,
    interleaved: true,
    description: kind === 'f' ? description : `${description}, full scale being 1`,
    sampleRate: global['core:sample_rate'] ?? global['xlchan:sample_rate'],
    warning: gapWarning(captures),
    zero: kind === 'u' ? fullScale : 0,
    fullScale,
  };
}

/** Says so if a capture does not go on where the one before it ends. */
function gapWarning(captures: Metadata['captures']): string | undefined {
  const places = captures.map((capture) => {
    const { 'core:sample_start': start = 0n, 'core:global_index': index = start } = capture;
    return { start, lost: index - start };
  });
  const gaps = places
    .slice(1)
    .map(({ start, lost }, before) => ({ start, size: lost - places[before].lost }))
    .filter(({ size }) => size !== 0n);
  if (gaps.length === 0) return undefined;
  const [{ start, size }] = gaps;
  const more = gaps.length > 1 ? `, the first of ${gaps.length} such places` : '';
  return (
    `core:global_index jumps ${size > 0n ? `ahead by ${size}` : `back by ${-size}`} at sample ${start}${more}; ` +
    'the captures are joined as they are, so the channel does not move on between them'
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
