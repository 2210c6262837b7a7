import protobuf from 'protobufjs/minimal.js';

/** An array from this size on is left where it is. */
export const PIECE_BYTES = 2 ** 16;
/** No large array lies deeper than the data of a delivery's link's y. */
const MAX_DEPTH = 4;

/** Gives the bytes that any writer would, as pieces, and never copies a large array. */
export class PieceWriter extends protobuf.Writer {
  /** The pieces of each message that is open, the outermost first. */
  private readonly open: Uint8Array[][] = [[]];
  private depth = 0;

  override fork(): protobuf.Writer {
    if (++this.depth > MAX_DEPTH) return super.fork();
    this.cut();
    this.open.push([]);
    return this;
  }

  override ldelim(): protobuf.Writer {
    if (this.depth-- > MAX_DEPTH) return super.ldelim();
    this.cut();
    return this.delimited(this.open.pop()!);
  }

  override bytes(value: Uint8Array | string): protobuf.Writer {
    if (typeof value === 'string' || value.length < PIECE_BYTES || this.depth > MAX_DEPTH)
      return super.bytes(value);
    return this.delimited([value]);
  }

  /** In place of `finish`. Small pieces are joined. */
  pieces(): Uint8Array[] {
    this.cut();
    const groups: Uint8Array[][] = [[]];
    for (const piece of this.open[0]) {
      if (piece.length < PIECE_BYTES) groups.at(-1)!.push(piece);
      else groups.push([piece], []);
    }
    return groups
      .filter(({ length }) => length > 0)
      .map((group) => (group.length === 1 ? group[0] : Buffer.concat(group)));
  }

  private delimited(pieces: Uint8Array[]): this {
    this.uint32(pieces.reduce((sum, { length }) => sum + length, 0));
    this.cut();
    for (const piece of pieces) this.open.at(-1)!.push(piece);
    return this;
  }

  private cut(): void {
    if (this.len > 0) this.open.at(-1)!.push(Buffer.from(this.finish(true)));
    this.reset();
  }
}
