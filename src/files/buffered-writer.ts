import { crc32 } from 'node:zlib';
import { bytesOf } from '../wire/bytes.js';
import type { OutputFile } from './output-file.js';

const BUFFER_BYTES = 2 ** 16;

/** Fills one stretch of a file from its start, gathering small pieces into larger writes. */
export class BufferedWriter {
  /** The CRC-32 of all that has been flushed. */
  crc = 0;
  private readonly buffer = new Uint8Array(BUFFER_BYTES);
  private used = 0;

  constructor(
    private readonly file: OutputFile,
    private position = 0,
  ) {}

  append(data: ArrayBufferView | string): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : bytesOf(data);
    if (this.used + bytes.length > BUFFER_BYTES) this.flush();
    if (bytes.length >= BUFFER_BYTES) return this.put(bytes);
    this.buffer.set(bytes, this.used);
    this.used += bytes.length;
  }

  flush(): void {
    if (this.used > 0) this.put(this.buffer.subarray(0, this.used));
    this.used = 0;
  }

  private put(bytes: Uint8Array): void {
    this.file.writeAt(this.position, bytes);
    this.position += bytes.length;
    this.crc = crc32(bytes, this.crc);
  }
}
