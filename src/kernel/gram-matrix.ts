import { Block, type Kernel, roundUp } from './kernel.js';
import type { Entries } from './singular.js';

/** The Gram matrix of a complex64 matrix, and two Cholesky factorisations of it, in float64. */
export class GramMatrix {
  private readonly input: Block;
  private readonly gram: Block;
  private readonly pair: Block;
  private readonly list: Block;
  private readonly scratch: Block;
  private readonly diagonals: Block;
  private columns = 0;
  private size = 0;

  constructor(private readonly kernel: Kernel) {
    this.input = new Block(kernel);
    this.gram = new Block(kernel);
    this.pair = new Block(kernel);
    this.list = new Block(kernel);
    this.scratch = new Block(kernel);
    this.diagonals = new Block(kernel);
  }

  /** Takes a matrix stored by rows. Its zero stretches cost next to nothing. */
  load(matrix: Float32Array, rows: number, columns: number): void {
    const padded = 2 * roundUp(rows, 16) * columns;
    const input = this.input.reserve(4 * padded + 8);
    const gram = this.gram.reserve(16 * (columns + 1) ** 2);
    const scratch = this.scratch.reserve(260 * (columns + 1));
    this.kernel.f32.set(matrix, input / 4);
    this.kernel.f32.fill(0, input / 4 + matrix.length, input / 4 + padded);
    this.kernel.loops.gram(gram, input, rows, columns, scratch);
    this.columns = columns;
  }

  /** The squared norm of a column. */
  power(column: number): number {
    return this.kernel.f64[(this.gram.pointer >>> 3) + 2 * column * (this.columns + 2)];
  }

  /** For each column, the sum of its squared inner products with the others. */
  crossPowers(): number[] {
    const { f64 } = this.kernel;
    const sums: number[] = [];
    for (let i = 0; i < this.columns; i++) {
      let sum = 0;
      let at = (this.gram.pointer >>> 3) + 2 * i * (this.columns + 1);
      for (let j = 0; j < i; j++, at += 2) {
        const square = f64[at] * f64[at] + f64[at + 1] * f64[at + 1];
        sum += square;
        sums[j] += square;
      }
      sums.push(sum);
    }
    return sums;
  }

  /**
   * Factors the Gram matrix of the listed columns (in rising order) twice: first with its diagonal
   * multiplied by `scale`, second with `shift` added to it.
   */
  factor(columns: readonly number[], scale: number, shift: number): void {
    const { kernel } = this;
    const size = (this.size = columns.length);
    const pair = this.pair.reserve(16 * (size + 1) * (size + 2));
    const list = this.list.reserve(4 * size);
    kernel.u32.set(columns, list / 4);
    kernel.loops.loadPair(
      pair,
      this.gram.pointer,
      16 * (this.columns + 1),
      list,
      size,
      scale,
      shift,
    );
    kernel.loops.factorPair(pair, size);
  }

  /** The diagonals of the inverses of both factored matrices. NaN marks one that has none. */
  inverseDiagonals(): { first: number[]; second: number[] } {
    const out = this.diagonals.reserve(16 * (this.size + 1));
    this.kernel.loops.inverseDiagonals(out, this.pair.pointer, this.size, this.scratch.pointer);
    const { f64 } = this.kernel;
    const first: number[] = [];
    const second: number[] = [];
    for (let k = 0, at = out >>> 3; k < this.size; k++, at += 2) {
      first.push(f64[at]);
      second.push(f64[at + 1]);
    }
    return { first, second };
  }

  /** The first factor as an upper triangle, whose columns have the inner products that were factored. */
  readonly firstFactor: Entries = (row, column, part) => {
    if (row > column || (row === column && part === 1)) return 0;
    const entry = (column * (column + 1)) / 2 + row;
    return this.kernel.f64[(this.pair.pointer >>> 3) + 4 * entry + 2 * part];
  };
}
