import { Block, type Kernel, type Pointer, roundUp, SLACK_BYTES } from './kernel.js';

const POINT_BYTES = 24;

/**
 * Plane waves in two dimensions, each with a row of gains, summed at any points. A point's row of
 * sums is amplitude · Σ_r gains[r] · exp(j2π(kx_r·x + ky_r·y)), in complex64.
 */
export class PlaneWaves {
  private readonly waves: Block;
  private readonly memory: Block;
  private waveCount = 0;
  private count = 0;
  private columns = 0;
  private sums: Pointer = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly scratch: Block,
  ) {
    this.waves = new Block(kernel);
    this.memory = new Block(kernel);
  }

  /** Each wave has `turnsPerUnit` along its angle, which is in radians. */
  setWaves(angles: readonly number[], turnsPerUnit: number): void {
    const padded = roundUp((this.waveCount = angles.length), 4);
    const first = this.waves.reserve(16 * padded) / 8;
    const { f64 } = this.kernel;
    for (let i = 0; i < padded; i++) {
      const at = first + 8 * (i >> 2) + (i & 3);
      f64[at] = turnsPerUnit * Math.cos(angles[i] ?? 0);
      f64[at + 4] = turnsPerUnit * Math.sin(angles[i] ?? 0);
    }
  }

  /** Makes room for `count` points, and returns where their rows of sums will be. */
  arrange(count: number, columns: number): Pointer {
    this.count = count;
    this.columns = columns;
    const points = this.memory.reserve(count * (POINT_BYTES + 8 * columns) + SLACK_BYTES);
    return (this.sums = points + count * POINT_BYTES);
  }

  /** `gains` is complex64, waves × columns, and is followed by `SLACK_BYTES`. */
  setPoint(point: number, x: number, y: number, amplitude: number, gains: Pointer): void {
    const { f64, f32, u32 } = this.kernel;
    const at = this.memory.pointer + point * POINT_BYTES;
    f64[at >>> 3] = x;
    f64[(at >>> 3) + 1] = y;
    f32[(at >>> 2) + 4] = amplitude;
    u32[(at >>> 2) + 5] = gains;
  }

  sum(): void {
    const { sums, memory, count, waves, waveCount, columns } = this;
    const scratch = this.scratch.reserve(20 * roundUp(waveCount, 4));
    this.kernel.loops.planeWaveSums(
      sums,
      memory.pointer,
      count,
      waves.pointer,
      waveCount,
      columns,
      scratch,
    );
  }

  release(): void {
    this.waves.release();
    this.memory.release();
  }
}
