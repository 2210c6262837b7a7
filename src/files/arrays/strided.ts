// When the frame is not an array's slowest axis, a block of frames lies in the file as many short,
// evenly spaced runs. In memory the runs follow one another.

export interface Strided {
  readonly position: number;
  readonly count: number;
  /** Bytes in a run, and from the start of one to the next. */
  readonly length: number;
  readonly pitch: number;
}

interface Readable {
  readInto(position: number, bytes: Uint8Array): void;
}

interface Writable extends Readable {
  writeAt(position: number, bytes: Uint8Array): void;
}

/** What a reader or a writer holds of an array at a time. */
export const BLOCK_BYTES = 2 ** 25;

/** Runs this close together are cheaper to move along with the gaps between them. */
const CLOSE_BYTES = 4096;
const SPAN_BYTES = 2 ** 20;

/** Visits each stretch of the file that is worth one call, with the runs that it covers. */
function eachSpan(
  { position, count, length, pitch }: Strided,
  visit: (at: number, span: Buffer, first: number, runs: number) => void,
): void {
  const most = Math.floor(SPAN_BYTES / pitch);
  const buffer = Buffer.allocUnsafe(Math.min(count, most) * pitch);
  for (let first = 0; first < count; first += most) {
    const runs = Math.min(most, count - first);
    visit(position + first * pitch, buffer.subarray(0, (runs - 1) * pitch + length), first, runs);
  }
}

export function readStrided(file: Readable, runs: Strided, into: Buffer): void {
  const { position, count, length, pitch } = runs;
  if (length === pitch) return file.readInto(position, into.subarray(0, count * length));
  if (pitch > CLOSE_BYTES) {
    for (let i = 0; i < count; i++)
      file.readInto(position + i * pitch, into.subarray(i * length, (i + 1) * length));
    return;
  }
  eachSpan(runs, (at, span, first, many) => {
    file.readInto(at, span);
    for (let i = 0; i < many; i++)
      span.copy(into, (first + i) * length, i * pitch, i * pitch + length);
  });
}

export function writeStrided(file: Writable, runs: Strided, from: Buffer): void {
  const { position, count, length, pitch } = runs;
  if (length === pitch) return file.writeAt(position, from.subarray(0, count * length));
  if (pitch > CLOSE_BYTES) {
    for (let i = 0; i < count; i++)
      file.writeAt(position + i * pitch, from.subarray(i * length, (i + 1) * length));
    return;
  }
  eachSpan(runs, (at, span, first, many) => {
    file.readInto(at, span);
    for (let i = 0; i < many; i++)
      from.copy(span, i * pitch, (first + i) * length, (first + i + 1) * length);
    file.writeAt(at, span);
  });
}
