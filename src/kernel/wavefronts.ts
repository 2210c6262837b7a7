import { Block, type Kernel, type Pointer } from './kernel.js';

/** Spherical waves from any points in space, as they reach a grid of points in the plane x = 0. */
export class Wavefronts {
  /** Fours of points. */
  readonly quads: number;
  private readonly points: Block;
  private readonly memory: Block;

  /** Lengths are in wavelengths. `placeOf` gives each point's y and z. */
  constructor(
    private readonly kernel: Kernel,
    count: number,
    placeOf: (point: number) => readonly [y: number, z: number],
  ) {
    this.quads = Math.ceil(count / 4);
    this.points = new Block(kernel);
    this.memory = new Block(kernel);
    const first = this.points.reserve(64 * this.quads) / 8;
    for (let point = 0; point < 4 * this.quads; point++) {
      const at = first + 8 * (point >> 2) + (point & 3);
      [kernel.f64[at], kernel.f64[at + 4]] = placeOf(Math.min(point, count - 1));
    }
  }

  /**
   * Tabulates, in the layout of `steeringTable`, how much farther each source is from each point than
   * from the origin. `sources` holds x, y and z for each. The table is valid until the next call.
   */
  tabulate(sources: ArrayLike<number>): Pointer {
    const { kernel, quads } = this;
    const count = sources.length / 3;
    const table = this.memory.reserve(count * (32 * quads + 24));
    const list = table + 32 * quads * count;
    kernel.f64.set(sources, list / 8);
    kernel.loops.wavefronts(table, list, count, this.points.pointer, quads);
    return table;
  }

  release(): void {
    this.points.release();
    this.memory.release();
  }
}
