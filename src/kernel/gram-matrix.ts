import { Block, type Kernel, type Pointer, roundUp } from './kernel.js';
import type { ComplexRows } from './product.js';
import type { Entries } from './svd.js';

/** A column with a smaller share of its power outside the span of those before it depends on them. */
const DEPENDENT = 1e-10;

/** The Gram matrix of a complex64 matrix, and two Cholesky factorisations of it, in float64. */
export class GramMatrix {
  private readonly input: Block;
  private readonly gram: Block;
  private readonly squares: Block;
  private readonly pair: Block;
  private readonly list: Block;
  private readonly scratch: Block;
  private readonly diagonals: Block;
  private rows = 0;
  private columns = 0;
  private size = 0;

  constructor(private readonly kernel: Kernel) {
    this.input = new Block(kernel);
    this.gram = new Block(kernel);
    this.squares = new Block(kernel);
    this.pair = new Block(kernel);
    this.list = new Block(kernel);
    this.scratch = new Block(kernel);
    this.diagonals = new Block(kernel);
  }

  /** Takes a matrix stored by rows. Its zero stretches cost next to nothing. */
  load(matrix: Float32Array, rows: number, columns: number): void {
    this.multiply(rows, columns, (input) => this.kernel.f32.set(matrix, input / 4));
  }

  /** Takes the transpose of a matrix X, so that `entry` gives X·Xᴴ. Returns the powers of X's columns. */
  loadTransposed(matrix: Float32Array, rows: number, columns: number): Float64Array {
    const { kernel } = this;
    const original = this.pair.reserve(matrix.byteLength);
    const powers = this.diagonals.reserve(8 * columns);
    kernel.f32.set(matrix, original / 4);
    this.multiply(columns, rows, (input) =>
      kernel.loops.transpose(input, powers, original, rows, columns),
    );
    return kernel.f64.slice(powers / 8, powers / 8 + columns);
  }

  /** xᴴ·A·x and xᴴ·B·x for every row x of what was loaded, with Hermitian A and B. */
  quadraticForms(A: Entries, B: Entries): Float64Array[] {
    const { kernel, rows, columns } = this;
    const table = this.pair.reserve(16 * columns * (columns + 1));
    const first = this.diagonals.reserve(16 * roundUp(rows, 2));
    const second = first + 8 * roundUp(rows, 2);
    const { f64 } = kernel;
    for (let i = 0, at = table / 8; i < columns; i++) {
      for (let j = 0; j <= i; j++) {
        const times = j < i ? 2 : 1;
        f64[at++] = times * A(i, j, 0);
        f64[at++] = times * A(i, j, 1);
        f64[at++] = times * B(i, j, 0);
        f64[at++] = times * B(i, j, 1);
      }
    }
    kernel.loops.quadraticForms(
      first,
      second,
      table,
      this.input.pointer,
      rows,
      columns,
      this.scratch.pointer,
    );
    return [first, second].map((out) => f64.slice(out / 8, out / 8 + rows));
  }

  private multiply(rows: number, columns: number, write: (input: Pointer) => void): void {
    const padded = 2 * roundUp(rows, 32) * columns;
    const input = this.input.reserve(4 * padded + 8);
    const gram = this.gram.reserve(16 * (columns + 1) ** 2);
    const squares = this.squares.reserve(16 * columns);
    const scratch = this.scratch.reserve(528 * (columns + 1));
    write(input);
    this.kernel.f32.fill(0, input / 4 + 2 * rows * columns, input / 4 + padded);
    this.kernel.loops.gram(gram, squares, input, rows, columns, scratch);
    this.rows = rows;
    this.columns = columns;
  }

  /** The sum over the rows of one column's entry times the conjugate of another's. */
  readonly entry: Entries = (row, column, part) => {
    if (row < column) return (1 - 2 * part) * this.entry(column, row, part);
    if (row === column && part === 1) return 0;
    return this.kernel.f64[
      (this.gram.pointer >>> 3) + 2 * (row * (this.columns + 1) + column) + part
    ];
  };

  /** The squared norm of a column. */
  power(column: number): number {
    return this.kernel.f64[(this.gram.pointer >>> 3) + 2 * column * (this.columns + 2)];
  }

  /** The sum of a column's squared inner products with the others. */
  crossPower(column: number): number {
    const at = (this.squares.pointer >>> 3) + 2 * column;
    return this.kernel.f64[at] + this.kernel.f64[at + 1];
  }

  /**
   * The upper triangle R, by rows and in complex64, whose columns have the same inner products as the
   * matrix's. A column that depends on those before it leaves its row of R zero. It uses up what was loaded.
   */
  semidefiniteFactor(): Float32Array {
    const { columns: n, kernel } = this;
    const { f64 } = kernel;
    const start = (row: number): number => (this.gram.pointer >>> 3) + 2 * row * (n + 1);
    const factor = new Float32Array(2 * n * n);
    // Row i of the lower triangle turns into column i of R.
    for (let i = 0; i < n; i++) {
      const own = start(i);
      const least = DEPENDENT * f64[own + 2 * i];
      for (let j = 0; j <= i; j++) {
        const other = start(j);
        let re = f64[own + 2 * j];
        let im = f64[own + 2 * j + 1];
        for (let at = 0; at < 2 * j; at += 2) {
          re -= f64[own + at] * f64[other + at] + f64[own + at + 1] * f64[other + at + 1];
          im -= f64[own + at + 1] * f64[other + at] - f64[own + at] * f64[other + at + 1];
        }
        const pivot = j < i ? f64[other + 2 * j] : re > least ? Math.sqrt(re) : 0;
        factor[2 * (j * n + i)] = f64[own + 2 * j] = pivot && re / pivot;
        factor[2 * (j * n + i) + 1] = f64[own + 2 * j + 1] = pivot && j < i ? im / pivot : 0;
      }
    }
    return factor;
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

  /** The least and the greatest eigenvalue of what was factored, before any scale or shift. It undoes `invert(true)`. */
  extremeEigenvalues(): [least: number, greatest: number] {
    const { kernel, size, gram, list } = this;
    const out = this.scratch.reserve(16 + 8 * size * (size + 5));
    const rowBytes = 16 * (this.columns + 1);
    kernel.loops.extremeEigenvalues(out, gram.pointer, rowBytes, list.pointer, size, out + 16);
    return [kernel.f64[out / 8], kernel.f64[out / 8 + 1]];
  }

  /** Works out the diagonals of the inverses of both factored matrices, and with `roots` those too. */
  invert(roots = false): void {
    const out = this.diagonals.reserve(16 * (this.size + 1));
    const scratch = this.scratch.reserve(roots ? 32 * (this.size + 1) ** 2 : 0);
    this.kernel.loops.inverseDiagonals(out, this.pair.pointer, this.size, scratch, roots);
  }

  /** T, where T·Tᴴ is the inverse of the first (0) or second (1) matrix. Row i goes to row `places[i]` of `rows`. */
  inverseRoot(matrix: 0 | 1, places: readonly number[], rows: number): ComplexRows {
    const { size } = this;
    const { f64 } = this.kernel;
    const values = new Float64Array(2 * rows * size);
    for (let i = 0; i < size; i++) {
      let from = (this.scratch.pointer >>> 3) + 4 * i * (roundUp(size, 2) + 1) + matrix;
      for (let j = i, at = 2 * (places[i] * size + i); j < size; j++, from += 4) {
        values[at++] = f64[from];
        // The loops work on the conjugate of the Gram matrix.
        values[at++] = -f64[from + 2];
      }
    }
    return { values, rows, columns: size };
  }

  /** Entry `position` of the first (0) or second (1) of those. NaN marks a matrix with no inverse. */
  inverseDiagonal(matrix: 0 | 1, position: number): number {
    return this.kernel.f64[(this.diagonals.pointer >>> 3) + 2 * position + matrix];
  }

  /** The first factor as an upper triangle, whose columns have the inner products that were factored. */
  readonly firstFactor: Entries = (row, column, part) => {
    if (row > column || (row === column && part === 1)) return 0;
    const entry = (column * (column + 1)) / 2 + row;
    return this.kernel.f64[(this.pair.pointer >>> 3) + 4 * entry + 2 * part];
  };
}
