// LZ4 frames. The library's own walk over them trusts the sizes that they declare.
import { decompressBlock } from 'lz4js';

const MAGIC = 0x184d2204;
const FLAGS = { blockChecksums: 0x10, contentSize: 0x08, contentChecksum: 0x04 };
const STORED_BLOCK = 2 ** 31;
const MAX_BLOCK_BYTES = 2 ** 22;

/** Throws if the data is malformed, or unpacks to more than `size` bytes. */
export function unpackLz4(packed: Buffer, size: number): Buffer {
  const plain = Buffer.alloc(size);
  let done = 0;
  for (let at = 0; at < packed.length;) {
    if (packed.readUInt32LE(at) !== MAGIC) throw new RangeError('this is not an LZ4 frame');
    const flags = packed[at + 4];
    at += flags & FLAGS.contentSize ? 15 : 7;
    for (let word; (word = packed.readUInt32LE(at)) !== 0;) {
      const length = word % STORED_BLOCK;
      const block = packed.subarray(at + 4, at + 4 + length);
      if (length > MAX_BLOCK_BYTES) throw new RangeError('an LZ4 block is too long');
      if (word >= STORED_BLOCK) {
        plain.set(block, done);
        done += length;
      } else done = decompressBlock(block, plain, 0, length, done);
      if (!(done <= size)) throw new RangeError('the LZ4 data is longer than it declares');
      at += 4 + length + (flags & FLAGS.blockChecksums ? 4 : 0);
    }
    at += flags & FLAGS.contentChecksum ? 8 : 4;
  }
  return plain.subarray(0, done);
}
