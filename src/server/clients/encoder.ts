// A new protobufjs writer allocates four times the size of a frame as it grows, so writers are kept.
import protobuf from 'protobufjs/minimal.js';
import type { WebSocket } from 'ws';
import { pb } from '../../wire/schema.js';
import { LARGE_BYTES } from './memory-budget.js';
import { PIECE_BYTES, PieceWriter } from './piece-writer.js';

const MAX_IDLE = 4;
const idle: protobuf.Writer[] = [];

function arrayBytes({ delivery, reply }: pb.ServerMessage.$Properties): number {
  const { frame, link } = delivery ?? {};
  const samples = [link?.y, link?.yPilots, link?.pilots, link?.x, reply?.y, reply?.propagated?.y];
  return [frame?.channel, frame?.estimate, frame?.paths?.gains, reply?.paths?.gains]
    .concat(samples.map((array) => array?.data))
    .reduce((sum, bytes) => sum + (bytes?.length ?? 0), 0);
}

function piecesOf(message: pb.ServerMessage.$Properties): Uint8Array[] {
  const writer = new PieceWriter();
  pb.ServerMessage.encode(message, writer);
  return writer.pieces();
}

/** Calls `onSent` once the socket has passed the bytes on, or has failed. */
export function encodeAndSend(
  message: pb.ServerMessage.$Properties,
  socket: WebSocket,
  onSent: () => void,
): void {
  const size = arrayBytes(message);
  if (size >= LARGE_BYTES) return sendInPieces(message, socket, onSent);
  const writer = idle.pop() ?? protobuf.Writer.create();
  // A plain writer moves an array once more for each message around it, to make room for its length.
  // It is still the quicker one for a world's thousands of small messages.
  if (size > PIECE_BYTES && !message.delivery?.world)
    for (const piece of piecesOf(message)) writer.raw(piece);
  else pb.ServerMessage.encode(message, writer);
  const release = (): void => {
    if (idle.length < MAX_IDLE) idle.push(writer.reset());
  };
  const bytes = writer.finish(true);
  if (4 * bytes.length > bytes.buffer.byteLength) {
    return socket.send(bytes, () => {
      release();
      onSent();
    });
  }
  // A small message must not tie up a large buffer in a socket that has stalled.
  const copy = Buffer.from(bytes);
  release();
  socket.send(copy, onSent);
}

/** As the fragments of one WebSocket message, since copying large arrays would hold up everyone. */
function sendInPieces(
  message: pb.ServerMessage.$Properties,
  socket: WebSocket,
  onSent: () => void,
): void {
  const pieces = piecesOf(message);
  const last = pieces.pop()!;
  for (const piece of pieces) socket.send(piece, { fin: false });
  socket.send(last, { fin: true }, onSent);
}
