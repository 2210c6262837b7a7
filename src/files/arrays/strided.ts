// A block of an array, such as some frames when the frame is not its slowest axis, lies in the file as
// many short, evenly spaced runs. In memory the runs follow one another.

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

export interface Writable extends Readable {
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

/** One axis of a block. Its stride is in the file's entries. */
export interface Extent {
  readonly length: number;
  readonly stride: number;
}

/** Visits the runs of a block that starts at byte `position`, with the byte at which they lie in the packed block. */
export function forEachRuns(
  position: number,
  extents: readonly Extent[],
  entryBytes: number,
  visit: (runs: Strided, at: number) => void,
): void {
  const rest = extents.filter(({ length }) => length > 1).sort((a, b) => a.stride - b.stride);
  /** Takes the axes that go on evenly at this stride, and gives their entries. */
  const join = (stride: number): number => {
    let entries = 1;
    while (rest[0]?.stride === stride * entries) entries *= rest.shift()!.length;
    return entries;
  };
  const run = join(1);
  const pitch = rest[0]?.stride ?? run;
  const runs = { count: join(pitch), length: run * entryBytes, pitch: pitch * entryBytes };
  offsetsOf(rest.reverse()).forEach((offset, i) =>
    visit({ ...runs, position: position + offset * entryBytes }, i * runs.count * runs.length),
  );
}

/** The offset of each entry of a block, with its last axis fastest. */
export function offsetsOf(extents: readonly Extent[]): Float64Array {
  let offsets = Float64Array.of(0);
  for (const { length, stride } of extents) {
    const before = offsets;
    offsets = new Float64Array(before.length * length).map(
      (_, i) => before[Math.floor(i / length)] + (i % length) * stride,
    );
  }
  return offsets;
}
