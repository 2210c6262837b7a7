// Finding and checking the chunks of an MCAP file, also one that is cut or damaged. The library's
// readers stop at the first fault, so they serve for the summary only.
import { crc32 } from 'node:zlib';
import { Opcode } from '@mcap/core';
import type { InputFile } from '../input-file.js';
import { refusal, unpack } from './compression.js';
import { type Kind, kindOf, MAX_CHUNK_RECORDS } from './format.js';

/** Opcode, record length, two times, size, checksum, an empty compression name, and stored size. */
const CHUNK_HEAD = 49;
const MAX_NAME_BYTES = 16;
const RECORD_HEAD = 9;
/** Channel id, sequence and two times. */
const MESSAGE_HEAD = 22;
/** Channel id, schema id and the length of the topic. */
const CHANNEL_HEAD = 8;
const MAX_TOPIC_BYTES = 64;
const SEARCH_BYTES = 2 ** 16;

export interface Message {
  readonly channelId: number;
  readonly time: bigint;
  readonly data: Uint8Array;
}

export interface Chunk {
  readonly offset: number;
  readonly end: number;
  readonly messages: readonly Message[];
  /** The channels of a trace that it declares. */
  readonly kinds: ReadonlyMap<number, Kind>;
}

/** Hears of a chunk that is not read for a cause other than damage. */
export type OnRefusal = (line: string) => void;

interface Head {
  readonly length: number;
  readonly compression: string;
  readonly size: number;
  readonly storedSize: number;
  readonly crc: number;
}

/** Undefined unless the bytes from `at` look like the start of a chunk. */
function headAt(bytes: Buffer, at: number): Head | undefined {
  if (at + CHUNK_HEAD > bytes.length || bytes[at] !== Opcode.CHUNK) return undefined;
  const nameBytes = bytes.readUInt32LE(at + 37);
  const length = CHUNK_HEAD + nameBytes;
  if (nameBytes > MAX_NAME_BYTES || at + length > bytes.length) return undefined;
  const [recordLength, size, storedSize] = [1, 25, length - 8].map((field) =>
    Number(bytes.readBigUInt64LE(at + field)),
  );
  if (RECORD_HEAD + recordLength !== length + storedSize) return undefined;
  if (nameBytes === 0 && size !== storedSize) return undefined;
  const compression = bytes.toString('latin1', at + 41, at + 41 + nameBytes);
  return { length, compression, size, storedSize, crc: bytes.readUInt32LE(at + 33) };
}

/** Undefined if no whole chunk with a good checksum starts at `offset`. */
export function readChunk(
  file: InputFile,
  offset: number,
  onRefusal?: OnRefusal,
): Chunk | undefined {
  const head = headAt(file.peek(offset, CHUNK_HEAD + MAX_NAME_BYTES), 0);
  if (!head) return undefined;
  const { length, compression, size, storedSize, crc } = head;
  const refuse = (cause: string): undefined =>
    void onRefusal?.(`the chunk at byte ${offset} ${cause}`);
  if (offset + length + storedSize > file.size) return undefined;
  const cause = refusal(compression, size, storedSize);
  if (cause) return refuse(cause);
  const records = unpack(compression, file.read(offset + length, storedSize), size);
  if (!records || (crc !== 0 && crc !== crc32(records))) return undefined;
  const messages: Message[] = [];
  const kinds = new Map<number, Kind>();
  for (let at = 0, count = 0; at < size; count++) {
    if (count === MAX_CHUNK_RECORDS)
      return refuse(`holds more than the limit of ${MAX_CHUNK_RECORDS} records`);
    const start = at + RECORD_HEAD;
    const end = start > size ? Infinity : start + Number(records.readBigUInt64LE(at + 1));
    if (end > size) return undefined;
    if (records[at] === Opcode.MESSAGE && end >= start + MESSAGE_HEAD) {
      messages.push({
        channelId: records.readUInt16LE(start),
        time: records.readBigUInt64LE(start + 6),
        data: records.subarray(start + MESSAGE_HEAD, end),
      });
    } else if (records[at] === Opcode.CHANNEL && end >= start + CHANNEL_HEAD) {
      const topic = start + CHANNEL_HEAD;
      const topicBytes = Math.min(records.readUInt32LE(topic - 4), MAX_TOPIC_BYTES);
      const kind = kindOf(records.toString('latin1', topic, topic + topicBytes));
      if (kind) kinds.set(records.readUInt16LE(start), kind);
    }
    at = end;
  }
  return { offset, end: offset + length + storedSize, messages, kinds };
}

/** Every good chunk, found by its look, so that no damage hides those after it. */
export function* scanChunks(file: InputFile, onRefusal?: OnRefusal): Generator<Chunk> {
  for (let position = 0; position < file.size;) {
    const window = file.peek(position, SEARCH_BYTES + CHUNK_HEAD + MAX_NAME_BYTES);
    let chunk: Chunk | undefined;
    for (
      let at = 0;
      !chunk && (at = window.indexOf(Opcode.CHUNK, at)) >= 0 && at < SEARCH_BYTES;
      at++
    ) {
      if (headAt(window, at)) chunk = readChunk(file, position + at, onRefusal);
    }
    if (chunk) yield chunk;
    position = chunk?.end ?? position + SEARCH_BYTES;
  }
}

/** Adds the channels that a chunk declares to those that are known. */
export function learnKinds(kinds: Map<number, Kind>, chunk: Chunk): void {
  for (const [id, kind] of chunk.kinds) if (!kinds.has(id)) kinds.set(id, kind);
}
