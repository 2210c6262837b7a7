// The ways in which MCAP compresses a chunk.
import { createRequire } from 'node:module';
import type * as Zstd from '@foxglove/wasm-zstd';
import { checkReservation } from '../../kernel/address-space.js';
import { quoted } from '../../scenario/issues.js';
import { MAX_CHUNK_BYTES, MAX_UNPACKED_BYTES } from './format.js';
import { unpackLz4 } from './lz4.js';

/** Higher levels take longer, and gain little on a trace. */
const ZSTD_LEVEL = 1;

let zstd: typeof Zstd;

const UNPACKERS = new Map<string, (packed: Buffer, size: number) => Buffer>([
  ['', (packed) => packed],
  ['zstd', (packed, size) => zstd.decompress(packed, size)],
  ['lz4', unpackLz4],
]);

/** Must be done before zstd is used. It is put off so that other work starts without it. */
export async function loadZstd(): Promise<void> {
  // The package's own failure would be a rejection that nobody can catch.
  if (!zstd) checkReservation();
  zstd ??= createRequire(import.meta.url)('@foxglove/wasm-zstd') as typeof Zstd;
  await zstd.isLoaded;
}

export function packZstd(records: Uint8Array): Uint8Array {
  return zstd.compress(records, ZSTD_LEVEL);
}

/** Why a chunk that declares this is not read, if it is not. */
export function refusal(compression: string, size: number, storedSize: number): string | undefined {
  if (!UNPACKERS.has(compression))
    return `is compressed with ${quoted(compression)}, and only zstd and lz4 can be read`;
  const limit = compression ? MAX_UNPACKED_BYTES : MAX_CHUNK_BYTES;
  const bytes = Math.max(size, storedSize);
  if (bytes <= limit) return undefined;
  return `declares ${bytes} bytes, and the limit for ${compression ? 'a compressed' : 'a'} chunk is ${limit / 2 ** 20} MiB`;
}

/** Undefined unless it gives exactly `size` bytes. It never unpacks more than that. */
export function unpack(compression: string, packed: Buffer, size: number): Buffer | undefined {
  try {
    const records = UNPACKERS.get(compression)!(packed, size);
    return records.length === size ? records : undefined;
  } catch {
    return undefined;
  }
}
