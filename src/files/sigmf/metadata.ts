// What the reader needs of a recording's JSON.
import * as z from 'zod';
import { messageOf } from '../../errors.js';
import { isMapping } from '../../scenario/issues.js';
import { decodeText } from '../../scenario/text-file.js';
import type { InputFile } from '../input-file.js';
import type { Member } from './members.js';

const MAX_METADATA_BYTES = 2 ** 26;

const byteCount = z.int().min(0).default(0);
const METADATA = z.object({
  global: z.object({
    'core:datatype': z.string(),
    'core:num_channels': z.int().min(1).default(1),
    'core:sample_rate': z.number().positive().optional(),
    'xlchan:sample_rate': z.number().positive().optional(),
    'core:sha512': z.string().optional(),
    'core:dataset': z.string().optional(),
    'core:metadata_only': z.unknown().optional(),
    'core:trailing_bytes': byteCount,
  }),
  captures: z.array(z.looseObject({ 'core:header_bytes': byteCount })).default([]),
});

export type Metadata = z.infer<typeof METADATA>;

/** `source` is the file that the caller knows of. */
export async function metadataOf(source: InputFile, member: Member): Promise<Metadata> {
  if (member.size > MAX_METADATA_BYTES)
    throw source.error(`its metadata has ${member.size} bytes; the limit is ${MAX_METADATA_BYTES}`);
  const { file, position, size } = await member.open();
  const text = decodeText(file.read(position, size));
  let document: unknown;
  try {
    // A radio's count of samples may have more digits than a float64 keeps.
    document = JSON.parse(
      text.replace(/("core:global_index"\s*:\s*)(\d{16,20})(?=\s*[,}])/g, '$1"$2"'),
    );
  } catch (error) {
    throw source.error(`its metadata is not JSON: ${messageOf(error).replace(/\s+/g, ' ')}`);
  }
  if (isMapping(document) && 'collection' in document && !('global' in document))
    throw collectionError(source);
  const { data, error } = METADATA.safeParse(document);
  if (data) return data;
  const { path, message } = error.issues[0];
  throw source.error(`${path.join('.') || 'its metadata'}: ${message}`);
}

export function collectionError(file: InputFile): Error {
  return file.error(
    'this is a SigMF collection, which xlchan does not read; name the .sigmf-meta file of one of its recordings',
  );
}
