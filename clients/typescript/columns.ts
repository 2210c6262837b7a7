/** A complex matrix by rows, and one of its columns. */
type Column = readonly [matrix: Float32Array, column: number];

/** Copies `count` columns between two matrices that have the same number of rows. */
export function copyColumns(
  rows: number,
  count: number,
  [from, first]: Column,
  [to, at]: Column,
): void {
  for (let row = 0; row < rows; row++) {
    const start = (row * from.length) / rows + 2 * first;
    to.set(from.subarray(start, start + 2 * count), (row * to.length) / rows + 2 * at);
  }
}
