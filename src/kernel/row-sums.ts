import { Block, type Kernel, type Pointer } from './kernel.js';

/** Gives each term of the sums: its row, the byte offset of its samples, and its complex gain. */
export type Terms = (add: (row: number, offset: number, re: number, im: number) => void) => void;

/** A sparse complex matrix, whose columns are rows of samples anywhere in a kernel's memory. */
export class RowSums {
  private readonly table: Block;
  private readonly empty: boolean;

  /** `terms` is called twice. The terms of a row are summed in the order given. */
  constructor(
    private readonly kernel: Kernel,
    private readonly rows: number,
    terms: Terms,
  ) {
    // The table has where each row's terms start, and then the terms.
    const starts = new Uint32Array(rows + 1);
    terms((row) => starts[row + 1]++);
    for (let row = 0; row < rows; row++) starts[row + 1] += starts[row];
    this.empty = starts[rows] === 0;
    this.table = new Block(kernel);
    const table = this.table.reserve(4 * (rows + 1) + 12 * starts[rows]) / 4;
    const { u32, f32 } = kernel;
    u32.set(starts, table);
    terms((row, offset, re, im) => {
      const at = table + rows + 1 + 3 * starts[row]++;
      u32[at] = offset;
      f32[at + 1] = re;
      f32[at + 2] = im;
    });
  }

  /** Adds the sums, each sample times its weight. The terms' offsets count from `base`. */
  addTo(out: Pointer, rowBytes: number, base: Pointer, count: number, weights: Pointer): void {
    if (this.empty) return;
    this.kernel.loops.addRowSums(
      out,
      rowBytes,
      this.rows,
      this.table.pointer,
      base,
      count,
      weights,
    );
  }

  release(): void {
    this.table.release();
  }
}
