// A new protobufjs writer allocates four times the size of a frame as it grows, so writers are kept.
import protobuf from 'protobufjs/minimal.js';
import { pb } from '../wire/schema.js';

const MAX_IDLE = 4;
const idle: protobuf.Writer[] = [];

/** `send` must call `done` once it no longer needs the bytes. */
export function encodeAndSend(
  message: pb.ServerMessage.$Properties,
  send: (bytes: Uint8Array, done: () => void) => void,
): void {
  const writer = pb.ServerMessage.encode(message, idle.pop());
  const release = (): void => {
    if (idle.length < MAX_IDLE) idle.push(writer.reset());
  };
  const bytes = writer.finish(true);
  if (4 * bytes.length > bytes.buffer.byteLength) return send(bytes, release);
  // A small message must not tie up a large buffer in a socket that has stalled.
  const copy = Buffer.from(bytes);
  release();
  send(copy, () => undefined);
}
