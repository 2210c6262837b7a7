// Messages to and from the Python package, over standard input and output. Each is the length of its
// JSON as a uint32, the length of its data as a uint64, the JSON and the data. Both ends come from one
// commit, so this is no public format. When Python has gone, the next read or write ends this process.
import { readSync, writeSync } from 'node:fs';
import { bytesOf } from '../../wire/bytes.js';
import type { FromPython, ToPython } from './messages.js';

const HEAD_BYTES = 12;
/** The most that one read or write may take. */
const PIECE_BYTES = 2 ** 30;
const WAIT_MS = { first: 0.05, most: 20 };
const NEVER_WOKEN = new Int32Array(new SharedArrayBuffer(4));

/** Starting a thread makes Node's standard output non-blocking, so a full pipe has to be waited for. */
function transfer(bytes: Uint8Array, move: (first: number, count: number) => number): void {
  for (let done = 0, waitMs = WAIT_MS.first; done < bytes.length;) {
    let count = 0;
    try {
      count = move(done, Math.min(PIECE_BYTES, bytes.length - done));
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') {
        Atomics.wait(NEVER_WOKEN, 0, 0, waitMs);
        waitMs = Math.min(2 * waitMs, WAIT_MS.most);
        continue;
      }
      if (code !== 'EPIPE' && code !== 'EOF') throw error;
    }
    if (count === 0) process.exit(0);
    done += count;
    waitMs = WAIT_MS.first;
  }
}

/** Waits until the pipe has taken it. JSON has no NaN or infinity, so those go as null. */
export function send(message: ToPython, ...data: ArrayBufferView[]): void {
  const text = Buffer.from(JSON.stringify(message));
  const head = Buffer.alloc(HEAD_BYTES);
  head.writeUInt32LE(text.length);
  head.writeBigUInt64LE(BigInt(data.reduce((sum, { byteLength }) => sum + byteLength, 0)), 4);
  for (const bytes of [Buffer.concat([head, text]), ...data.map(bytesOf)])
    transfer(bytes, (first, count) => writeSync(1, bytes, first, count));
}

function read(length: number, room?: ArrayBufferLike): Buffer {
  const bytes = room ? Buffer.from(room, 0, length) : Buffer.allocUnsafeSlow(length);
  transfer(bytes, (first, count) => readSync(0, bytes, first, count, null));
  return bytes;
}

/** The data goes to the start of `room`, if given. */
export function receive<Kind extends keyof FromPython>(
  room?: ArrayBufferLike,
): [message: FromPython[Kind], data: Uint8Array] {
  const head = read(HEAD_BYTES);
  const message = JSON.parse(read(head.readUInt32LE()).toString()) as FromPython[Kind];
  return [message, read(Number(head.readBigUInt64LE(4)), room)];
}
