import { Block, type Kernel, type Pointer } from './kernel.js';

/** Gives each term of the sums: its row, the byte offset of its samples, and its complex gain. */
export type Terms = (add: (row: number, offset: number, re: number, im: number) => void) => void;

const TERM_BYTES = 12;

/** A sparse complex matrix, whose columns are rows of samples anywhere in a kernel's memory. */
export class RowSums {
  private readonly table: Block;
  /** The number of each row's first term, and then that of all terms. */
  private readonly starts: Uint32Array;

  /** `terms` is called twice. The terms of a row are summed in the order given. */
  constructor(
    private readonly kernel: Kernel,
    rows: number,
    terms: Terms,
  ) {
    const starts = (this.starts = new Uint32Array(rows + 1));
    terms((row) => starts[row + 1]++);
    for (let row = 0; row < rows; row++) starts[row + 1] += starts[row];
    this.table = new Block(kernel);
    const table = this.table.reserve(TERM_BYTES * starts[rows]) / 4;
    const [{ u32, f32 }, next] = [kernel, starts.slice()];
    terms((row, offset, re, im) => {
      const at = table + (TERM_BYTES / 4) * next[row]++;
      u32[at] = offset;
      f32[at + 1] = re;
      f32[at + 2] = im;
    });
  }

  /** Adds the sum of one row, each sample times its weight. The terms' offsets count from `base`. */
  addTo(out: Pointer, row: number, base: Pointer, count: number, weights: Pointer): void {
    const list = this.table.pointer + TERM_BYTES * this.starts[row];
    const end = this.table.pointer + TERM_BYTES * this.starts[row + 1];
    if (list < end) this.kernel.loops.addRowSum(out, list, end, base, count, weights);
  }

  release(): void {
    this.table.release();
  }
}
