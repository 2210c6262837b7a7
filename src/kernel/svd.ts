import { Block, type Kernel } from './kernel.js';

/** A complex matrix given entry by entry: part 0 is the real one, part 1 the imaginary. */
export type Entries = (row: number, column: number, part: 0 | 1) => number;

export interface Svd {
  /** Singular values, in no order. */
  readonly values: Float64Array;
  /** |V[column][i]|²: how much of a column lies along direction i. Valid until the next call. */
  share(column: number, i: number): number;
  /** V[column][i] itself, likewise. */
  readonly vector: Entries;
}

/** Singular value decompositions in float64, of matrices with at least as many rows as columns. */
export class SvdSolver {
  private readonly memory: Block;

  constructor(private readonly kernel: Kernel) {
    this.memory = new Block(kernel);
  }

  values(entries: Entries, rows: number, columns: number): Float64Array {
    return this.decompose(entries, rows, columns, false).values;
  }

  spectrum(entries: Entries, rows: number, columns: number): Svd {
    return this.decompose(entries, rows, columns, true);
  }

  private decompose(entries: Entries, rows: number, columns: number, vectors: boolean): Svd {
    const matrixBytes = 16 * rows * columns;
    const rightBytes = vectors ? 16 * columns * columns : 0;
    const matrix = this.memory.reserve(matrixBytes + rightBytes + 48 * rows + 8 * columns);
    const right = matrix + matrixBytes;
    const scratch = right + rightBytes;
    const values = scratch + 48 * rows;
    const { f64, loops } = this.kernel;
    for (let column = 0, at = matrix / 8; column < columns; column++) {
      for (let row = 0; row < rows; row++) {
        f64[at++] = entries(row, column, 0);
        f64[at++] = entries(row, column, 1);
      }
    }
    if (!loops.svd(values, vectors ? right : 0, matrix, rows, columns, scratch)) {
      throw new Error(`the singular values of a ${rows} × ${columns} matrix did not converge`);
    }
    return {
      values: f64.slice(values / 8, values / 8 + columns),
      vector: (column, i, part) => f64[right / 8 + 2 * (i * columns + column) + part],
      share(column, i) {
        const at = right / 8 + 2 * (i * columns + column);
        return f64[at] * f64[at] + f64[at + 1] * f64[at + 1];
      },
    };
  }
}
