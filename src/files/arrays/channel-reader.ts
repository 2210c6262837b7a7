import type { Axis, AxisLayout, Dimension } from './axes.js';
import { BLOCK_BYTES, forEachRuns, offsetsOf, readStrided } from './strided.js';
import { entryBytes, numbersOf, type Plane } from './variable.js';

/** When each frame lies in one piece, a block needs to be no larger than this. */
const CONTIGUOUS_BYTES = 2 ** 20;

/** Some frames, packed in the file's own order. */
interface Block {
  /** Where it starts along each axis of frames. */
  readonly starts: readonly number[];
  readonly frameStrides: readonly number[];
  /** Within a frame: the offset of each subcarrier or path, each antenna, and each user. */
  readonly offsets: readonly [Float64Array, Float64Array, Float64Array];
  /** For the real and perhaps the imaginary part: its numbers, where they start, and how many an entry has. */
  readonly parts: readonly { numbers: ArrayLike<number>; first: number; step: number }[];
}

/** Gives any frame of a stored array in our own order, holding one block at a time. */
export class ChannelReader {
  /** The complex entries of a frame: subcarriers or paths × antennas × users. */
  readonly entries: number;
  private readonly frameAxes: readonly Dimension[];
  /** How far a block reaches along each of those. */
  private readonly reach: number[] = [];
  private readonly buffers: Buffer[];
  private block: Block | undefined;

  constructor(
    private readonly planes: readonly Plane[],
    private readonly layout: AxisLayout,
  ) {
    const { dimensions, lengths } = layout;
    this.entries = lengths.subcarrier * lengths.path * lengths.antenna * lengths.user;
    this.frameAxes = dimensions.filter(({ axis }) => axis === 'frame');
    const within = dimensions.filter(({ axis, stride }) => axis !== 'frame' && stride > 0);
    let stored = within.reduce((count, { length }) => count * length, 1);
    const contiguous = this.frameAxes.every(
      ({ length, stride }) => length === 1 || stride >= stored,
    );
    const bytes = planes.reduce((sum, plane) => sum + entryBytes(plane), 0);
    let room = Math.ceil((contiguous ? CONTIGUOUS_BYTES : BLOCK_BYTES) / (stored * bytes));
    for (const { length, stride } of this.frameAxes.toReversed()) {
      this.reach.unshift(stride > 0 ? Math.min(length, room) : length);
      if (stride === 0) continue;
      stored *= this.reach[0];
      room = Math.max(1, Math.floor(room / length));
    }
    this.buffers = planes.map((plane) => Buffer.allocUnsafeSlow(stored * entryBytes(plane)));
  }

  /** Fills `out`, with each user's entries times its scale. Without an imaginary part, that stays as it is. */
  read<T extends Float32Array | Float64Array>(position: number, out: T, scales: Float64Array): T {
    const places: number[] = [];
    for (let i = this.frameAxes.length - 1; i >= 0; i--) {
      places[i] = position % this.frameAxes[i].length;
      position = Math.floor(position / this.frameAxes[i].length);
    }
    const starts = places.map((place, i) => place - (place % this.reach[i]));
    if (!this.block?.starts.every((start, i) => start === starts[i])) {
      this.block = undefined;
      this.block = this.load(starts);
    }
    const { frameStrides, offsets, parts } = this.block;
    const [slices, antennas, users] = offsets;
    const origin = places.reduce((sum, place, i) => sum + (place - starts[i]) * frameStrides[i], 0);
    parts.forEach(({ numbers, first, step }, at) => {
      for (const slice of slices) {
        for (const antenna of antennas) {
          const row = origin + slice + antenna;
          for (let user = 0; user < users.length; user++, at += 2)
            out[at] = numbers[first + step * (row + users[user])] * scales[user];
        }
      }
    });
    return out;
  }

  private load(starts: number[]): Block {
    const { frameAxes, planes } = this;
    const extents = this.layout.dimensions.map((each) => {
      const i = frameAxes.indexOf(each);
      return i < 0 ? each : { ...each, length: Math.min(this.reach[i], each.length - starts[i]) };
    });
    const stored = extents.filter(({ length, stride }) => length > 1 && stride > 0);
    const sizeOf = (axes: readonly Dimension[]): number =>
      axes.reduce((count, { length }) => count * length, 1);
    const packed = (...names: Axis[]): Dimension[] =>
      extents
        .filter(({ axis }) => names.includes(axis))
        .map((each) => ({
          ...each,
          stride: each.stride && sizeOf(stored.filter(({ stride }) => stride < each.stride)),
        }));
    const origin = starts.reduce((sum, start, i) => sum + start * frameAxes[i].stride, 0);
    const [part] = packed('part');
    const parts = planes.flatMap((plane, which) => {
      const [size, buffer] = [entryBytes(plane), this.buffers[which]];
      forEachRuns(plane.position + origin * size, stored, size, (runs, at) =>
        readStrided(plane.file, runs, buffer.subarray(at)),
      );
      const numbers = numbersOf(buffer.subarray(0, sizeOf(stored) * size), plane);
      const firsts = plane.parts === 2 ? [0, 1] : part ? [0, part.stride] : [0];
      return firsts.map((first) => ({ numbers, first, step: plane.parts }));
    });
    return {
      starts,
      frameStrides: packed('frame').map(({ stride }) => stride),
      offsets: [
        offsetsOf(packed('subcarrier', 'path')),
        offsetsOf(packed('antenna')),
        offsetsOf(packed('user')),
      ],
      parts,
    };
  }
}
