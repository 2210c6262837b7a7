import type { AxisLayout } from './axes.js';
import { BLOCK_BYTES, readStrided } from './strided.js';
import { entryBytes, numbersOf, type Plane } from './variable.js';

/** When each frame lies in one piece, a block needs to be no larger than this. */
const CONTIGUOUS_BYTES = 2 ** 20;

/** Gives any frame of a stored array as complex64 in our own order, holding one block at a time. */
export class ChannelReader {
  /** The file is `outer` × frames × `inner` entries. */
  private readonly inner: number;
  private readonly outer: number;
  private readonly blockFrames: number;
  private readonly buffers: Buffer[];
  private block = { first: NaN, frames: 0, numbers: [] as ArrayLike<number>[] };

  constructor(
    private readonly planes: readonly Plane[],
    private readonly arrangement: AxisLayout,
  ) {
    const { frame: frames, subcarrier, antenna, user } = arrangement.lengths;
    const entries = subcarrier * antenna * user;
    this.inner = arrangement.strides.frame;
    this.outer = entries / this.inner;
    const frameBytes = entries * planes.reduce((sum, plane) => sum + entryBytes(plane), 0);
    this.blockFrames = Math.min(
      frames,
      Math.ceil((this.outer === 1 ? CONTIGUOUS_BYTES : BLOCK_BYTES) / frameBytes),
    );
    this.buffers = planes.map((plane) =>
      Buffer.allocUnsafeSlow(this.blockFrames * entries * entryBytes(plane)),
    );
  }

  frame(position: number): Float32Array {
    const first = position - (position % this.blockFrames);
    if (first !== this.block.first) this.load(first);
    const { lengths, strides } = this.arrangement;
    const { inner, block } = this;
    // Axes that are slower than the frame step over fewer frames in a block than in the file.
    const [bySubcarrier, byAntenna, byUser] = [
      strides.subcarrier,
      strides.antenna,
      strides.user,
    ].map((stride) =>
      stride >= inner * lengths.frame ? (stride / lengths.frame) * block.frames : stride,
    );
    const H = new Float32Array(2 * inner * this.outer);
    block.numbers.forEach((numbers, which) => {
      const { parts } = this.planes[which];
      let at = which;
      for (let subcarrier = 0; subcarrier < lengths.subcarrier; subcarrier++) {
        for (let antenna = 0; antenna < lengths.antenna; antenna++) {
          const row = (position - first) * inner + subcarrier * bySubcarrier + antenna * byAntenna;
          for (let user = 0; user < lengths.user; user++, at += 2) {
            const from = parts * (row + user * byUser);
            H[at] = numbers[from];
            if (parts === 2) H[at + 1] = numbers[from + 1];
          }
        }
      }
    });
    return H;
  }

  private load(first: number): void {
    const total = this.arrangement.lengths.frame;
    const frames = Math.min(this.blockFrames, total - first);
    this.block = { first: NaN, frames, numbers: [] };
    this.block.numbers = this.planes.map((plane, which) => {
      const step = this.inner * entryBytes(plane);
      const runs = {
        position: plane.position + first * step,
        count: this.outer,
        length: frames * step,
        pitch: total * step,
      };
      readStrided(plane.file, runs, this.buffers[which]);
      return numbersOf(this.buffers[which].subarray(0, runs.count * runs.length), plane);
    });
    this.block.first = first;
  }
}
