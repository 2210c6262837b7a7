// Finding and checking the chunks of an MCAP file, also one that is cut or damaged. The library's
// readers stop at the first fault, so they serve for the summary only.
import { crc32 } from 'node:zlib';
import { type ChunkIndex, McapIndexedReader, Opcode } from '@mcap/core';
import type { InputFile } from '../input-file.js';
import { CHANNELS, type Kind, MAX_CHUNK_BYTES } from './format.js';

/** Opcode, record length, two times, size, checksum, an empty compression name, and size again. */
const CHUNK_HEAD = 49;
const RECORD_HEAD = 9;
/** Channel id, sequence and two times. */
const MESSAGE_HEAD = 22;
const SEARCH_BYTES = 2 ** 16;
/** The summary of about four terabytes of chunks. */
const MAX_SUMMARY_BYTES = 2 ** 28;

export interface Message {
  readonly channelId: number;
  readonly data: Uint8Array;
}

export interface Chunk {
  readonly offset: number;
  readonly end: number;
  readonly messages: readonly Message[];
}

export interface Summary {
  readonly chunks: readonly ChunkIndex[];
  readonly kinds: ReadonlyMap<number, Kind>;
  /** Whether the checksum over all the data holds. It reads the whole file. */
  dataIsIntact(): boolean;
}

/** Undefined unless the file was finished, and its summary is whole. */
export async function readSummary(file: InputFile): Promise<Summary | undefined> {
  let reader: McapIndexedReader;
  try {
    reader = await McapIndexedReader.Initialize({
      readable: {
        size: async () => BigInt(file.size),
        async read(offset, length) {
          if (length > MAX_SUMMARY_BYTES) throw new RangeError('the summary is too large');
          return file.read(Number(offset), Number(length));
        },
      },
    });
  } catch {
    return undefined;
  }
  const kinds = new Map<number, Kind>();
  for (const { id, topic } of reader.channelsById.values()) {
    const kind = CHANNELS.find((channel) => channel.topic === topic)?.kind;
    if (kind) kinds.set(id, kind);
  }
  const { chunkIndexes, dataSectionCrc, dataEndOffset } = reader;
  return {
    chunks: chunkIndexes,
    kinds,
    dataIsIntact: () => !dataSectionCrc || dataSectionCrc === file.crc(0, Number(dataEndOffset)),
  };
}

/** The size of the records, if an uncompressed chunk starts at `at`. */
function recordBytes(bytes: Buffer, at: number): number | undefined {
  if (
    at + CHUNK_HEAD > bytes.length ||
    bytes[at] !== Opcode.CHUNK ||
    bytes.readUInt32LE(at + 37) !== 0
  )
    return undefined;
  const [length, plain, stored] = [1, 25, 41].map((field) =>
    Number(bytes.readBigUInt64LE(at + field)),
  );
  const consistent = plain === stored && length === stored + CHUNK_HEAD - RECORD_HEAD;
  return consistent && stored <= MAX_CHUNK_BYTES ? stored : undefined;
}

/** Undefined if no whole chunk with a good checksum starts at `offset`. */
export function readChunk(file: InputFile, offset: number): Chunk | undefined {
  const head = file.peek(offset, CHUNK_HEAD);
  const size = recordBytes(head, 0);
  if (size === undefined || offset + CHUNK_HEAD + size > file.size) return undefined;
  const records = file.read(offset + CHUNK_HEAD, size);
  const crc = head.readUInt32LE(33);
  if (crc !== 0 && crc !== crc32(records)) return undefined;
  const messages: Message[] = [];
  for (let at = 0; at < size;) {
    const start = at + RECORD_HEAD;
    const end = start > size ? Infinity : start + Number(records.readBigUInt64LE(at + 1));
    if (end > size) return undefined;
    if (records[at] === Opcode.MESSAGE && end >= start + MESSAGE_HEAD) {
      messages.push({
        channelId: records.readUInt16LE(start),
        data: records.subarray(start + MESSAGE_HEAD, end),
      });
    }
    at = end;
  }
  return { offset, end: offset + CHUNK_HEAD + size, messages };
}

/** Every good chunk, found by its look, so that no damage hides those after it. */
export function* scanChunks(file: InputFile): Generator<Chunk> {
  for (let position = 0; position < file.size;) {
    const window = file.peek(position, SEARCH_BYTES + CHUNK_HEAD);
    let chunk: Chunk | undefined;
    for (
      let at = 0;
      !chunk && (at = window.indexOf(Opcode.CHUNK, at)) >= 0 && at < SEARCH_BYTES;
      at++
    ) {
      if (recordBytes(window, at) !== undefined) chunk = readChunk(file, position + at);
    }
    if (chunk) yield chunk;
    position = chunk?.end ?? position + SEARCH_BYTES;
  }
}
