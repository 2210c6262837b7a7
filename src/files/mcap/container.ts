// The MCAP container, from the library's record builders. Its McapWriter cannot be told when to
// end a chunk, and a trace needs that both to bound a loss and to start each chunk with a world.
import { crc32 } from 'node:zlib';
import {
  type Channel,
  McapChunkBuilder,
  McapRecordBuilder,
  Opcode,
  type Schema,
  type SummaryOffset,
} from '@mcap/core';
import { packZstd } from './compression.js';
import { MAX_UNPACKED_BYTES } from './format.js';

/** Turns messages into the bytes of a file, which the caller writes in the order that they come. */
export class Container {
  private readonly chunk = new McapChunkBuilder({ useMessageIndex: true });
  private readonly out = new McapRecordBuilder();
  private readonly chunkIndices = new McapRecordBuilder();
  private readonly counts = new Map<number, bigint>();
  private times: [first: bigint, last: bigint] | undefined;
  private chunks = 0;
  private position = 0n;
  private crc = 0;

  constructor(
    library: string,
    private readonly schemas: readonly Schema[],
    private readonly channels: readonly Channel[],
  ) {
    this.out.writeMagic();
    this.out.writeHeader({ profile: '', library });
  }

  get chunkBytes(): number {
    return this.chunk.byteLength;
  }

  /** Puts the schemas and channels in the open chunk. */
  declare(): void {
    for (const schema of this.schemas) this.chunk.addSchema(schema);
    for (const channel of this.channels) this.chunk.addChannel(channel);
  }

  add(channelId: number, time: bigint, data: Uint8Array): void {
    const count = this.counts.get(channelId) ?? 0n;
    this.chunk.addMessage({
      channelId,
      sequence: Number(count & 0xffff_ffffn),
      logTime: time,
      publishTime: time,
      data,
    });
    this.counts.set(channelId, count + 1n);
    const [first, last] = this.times ?? [time, time];
    this.times = [time < first ? time : first, time > last ? time : last];
  }

  /** A chunk stays as it is if compression gains nothing, or a reader would refuse to unpack it. */
  endChunk(compress = false): Uint8Array {
    const { chunk, out } = this;
    const plain = chunk.buffer;
    const packed = compress && plain.length <= MAX_UNPACKED_BYTES ? packZstd(plain) : plain;
    const [compression, records] = packed.length < plain.length ? ['zstd', packed] : ['', plain];
    const uncompressedSize = BigInt(plain.length);
    const { messageStartTime, messageEndTime } = chunk;
    const shared = { messageStartTime, messageEndTime, compression, uncompressedSize };
    const chunkStartOffset = this.offset;
    const chunkLength = out.writeChunk({ ...shared, uncompressedCrc: crc32(plain), records });
    const messageIndexOffsets = new Map<number, bigint>();
    for (const index of chunk.indices) {
      if (index.records.length === 0) continue;
      messageIndexOffsets.set(index.channelId, this.offset);
      out.writeMessageIndex(index);
    }
    const messageIndexLength = this.offset - chunkStartOffset - chunkLength;
    this.chunkIndices.writeChunkIndex({
      ...shared,
      chunkStartOffset,
      chunkLength,
      messageIndexOffsets,
      messageIndexLength,
      compressedSize: BigInt(records.length),
    });
    this.chunks++;
    chunk.reset();
    return this.take();
  }

  /** The end of the data, the summary and the footer. The last chunk must have been ended. */
  end(): Uint8Array {
    const { out } = this;
    out.writeDataEnd({ dataSectionCrc: this.crc });
    const parts = [this.take()];
    const summaryStart = this.position;
    this.crc = 0;
    const offsets: SummaryOffset[] = [];
    const group = (groupOpcode: Opcode, bytes: Uint8Array): void => {
      offsets.push({ groupOpcode, groupStart: this.position, groupLength: BigInt(bytes.length) });
      parts.push(this.count(bytes));
    };
    for (const schema of this.schemas) out.writeSchema(schema);
    group(Opcode.SCHEMA, this.drain());
    for (const channel of this.channels) out.writeChannel(channel);
    group(Opcode.CHANNEL, this.drain());
    this.writeStatistics();
    group(Opcode.STATISTICS, this.drain());
    group(Opcode.CHUNK_INDEX, this.chunkIndices.buffer);

    const footer = { summaryStart, summaryOffsetStart: this.position };
    for (const offset of offsets) out.writeSummaryOffset(offset);
    parts.push(this.take());
    // The summary's checksum runs on through the footer, up to its own four bytes.
    out.writeFooter({ ...footer, summaryCrc: 0 });
    out.writeFooter({ ...footer, summaryCrc: crc32(this.drain().subarray(0, -4), this.crc) });
    out.writeMagic();
    return Buffer.concat([...parts, this.drain()]);
  }

  private get offset(): bigint {
    return this.position + BigInt(this.out.length);
  }

  private writeStatistics(): void {
    const [messageStartTime, messageEndTime] = this.times ?? [0n, 0n];
    this.out.writeStatistics({
      messageCount: [...this.counts.values()].reduce((sum, count) => sum + count, 0n),
      schemaCount: this.schemas.length,
      channelCount: this.channels.length,
      attachmentCount: 0,
      metadataCount: 0,
      chunkCount: this.chunks,
      messageStartTime,
      messageEndTime,
      channelMessageCounts: this.counts,
    });
  }

  private drain(): Uint8Array {
    const bytes = this.out.buffer;
    this.out.reset();
    return bytes;
  }

  private count(bytes: Uint8Array): Uint8Array {
    this.position += BigInt(bytes.length);
    this.crc = crc32(bytes, this.crc);
    return bytes;
  }

  private take(): Uint8Array {
    return this.count(this.drain());
  }
}
