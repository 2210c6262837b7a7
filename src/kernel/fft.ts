import { Block, type Kernel, type Pointer } from './kernel.js';

/** Fourier transforms of one size, on the points of spectrum-loops.ts. */
export class Fft {
  private readonly table: Block;

  /** A pass over stretches of 4·n points has its three twiddles for each of n places from entry 3·n on. */
  constructor(
    private readonly kernel: Kernel,
    readonly size: number,
  ) {
    this.table = new Block(kernel);
    const table = this.table.reserve(12 * size) / 4;
    for (let n = size / 4; n > 1; n /= 4) {
      for (let entry = 0; entry < 3 * n; entry++) {
        const angle = (-Math.PI * Math.floor(entry / 3) * (1 + (entry % 3))) / (2 * n);
        kernel.f32[table + 2 * (3 * n + entry)] = Math.cos(angle);
        kernel.f32[table + 2 * (3 * n + entry) + 1] = Math.sin(angle);
      }
    }
  }

  forward(points: Pointer): void {
    this.kernel.loops.fft(points, this.size, this.table.pointer);
  }

  /** It leaves a factor of `size`. */
  inverse(points: Pointer): void {
    this.kernel.loops.inverseFft(points, this.size, this.table.pointer);
  }

  release(): void {
    this.table.release();
  }
}
