// Householder reduction of a complex matrix to a real upper bidiagonal one. Matrices are stored by columns.
import { conjugate, dot, makeReflector, subtractScaled, times } from './householder';

/** block ← block·(I − τ·v·vᴴ) */
function reflectRight(
  block: usize,
  columnBytes: usize,
  rows: usize,
  columns: usize,
  v: usize,
  tau: v128,
  scratch: usize,
): void {
  memory.fill(scratch, 0, rows * 16);
  for (let j: usize = 0; j < columns; j++) {
    subtractScaled(scratch, f64x2.neg(v128.load(v + j * 16)), block + j * columnBytes, rows);
  }
  for (let j: usize = 0; j < columns; j++) {
    const factor = times(tau, conjugate(v128.load(v + j * 16)));
    subtractScaled(block + j * columnBytes, factor, scratch, rows);
  }
}

/** Destroys `matrix`. Unless it is 0, `right` becomes the unitary factor on the right. */
export function bidiagonalize(
  diagonal: usize,
  upper: usize,
  right: usize,
  matrix: usize,
  rows: usize,
  columns: usize,
  scratch: usize,
): void {
  const columnBytes = rows * 16;
  const rightBytes = columns * 16;
  const v = scratch + columnBytes;
  if (right) {
    memory.fill(right, 0, columns * rightBytes);
    for (let k: usize = 0; k < columns; k++) store<f64>(right + k * (rightBytes + 16), 1);
  }
  for (let k: usize = 0; k < columns; k++) {
    const corner = matrix + k * (columnBytes + 16);
    const height = rows - k;
    const width = columns - k - 1;
    const leftTau = conjugate(makeReflector(corner, height, diagonal + k * 8));
    for (let j: usize = 0; j < width; j++) {
      const column = corner + (j + 1) * columnBytes;
      subtractScaled(column, times(leftTau, dot(corner, column, height)), corner, height);
      v128.store(v + j * 16, conjugate(v128.load(column)));
    }
    const tau = makeReflector(v, width, upper + k * 8);
    reflectRight(corner + columnBytes + 16, columnBytes, height - 1, width, v, tau, scratch);
    if (right) {
      reflectRight(right + (k + 1) * rightBytes, rightBytes, columns, width, v, tau, scratch);
    }
  }
}
