// Householder reduction of a complex matrix to a real upper bidiagonal one. Matrices are stored by
// columns, and one complex128 fills one vector.
import { minus, plus } from './tile';

/** A squared norm below this has lost digits to underflow, and counts as zero. */
const NEGLIGIBLE = 1e-290;

function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0, -0.0));
}

function swap(z: v128): v128 {
  return f64x2.shuffle(z, z, 1, 0);
}

function times(a: v128, b: v128): v128 {
  const real = f64x2.mul(f64x2.shuffle(a, a, 0, 0), b);
  return minus(real, conjugate(f64x2.shuffle(a, a, 1, 1)), swap(b));
}

/** Σ conj(x)·y */
function dot(x: usize, y: usize, count: usize): v128 {
  let straight = f64x2.splat(0);
  let crossed = straight;
  for (let at: usize = 0; at < count * 16; at += 16) {
    const a = v128.load(x + at);
    const b = v128.load(y + at);
    straight = plus(straight, a, b);
    crossed = plus(crossed, a, swap(b));
  }
  const firsts = f64x2.shuffle(straight, crossed, 0, 2);
  return f64x2.add(firsts, conjugate(f64x2.shuffle(straight, crossed, 1, 3)));
}

/** y −= a·x */
function subtractScaled(y: usize, a: v128, x: usize, count: usize): void {
  const re = f64x2.shuffle(a, a, 0, 0);
  const im = conjugate(f64x2.shuffle(a, a, 1, 1));
  for (let at: usize = 0; at < count * 16; at += 16) {
    const z = v128.load(x + at);
    v128.store(y + at, plus(minus(v128.load(y + at), re, z), im, swap(z)));
  }
}

/**
 * Replaces x by v and returns τ, such that (I − τ·v·vᴴ)ᴴ turns x into a real multiple of the first
 * unit vector. That multiple is stored at `result`.
 */
function makeReflector(x: usize, count: usize, result: usize): v128 {
  const square = f64x2.extract_lane(dot(x, x, count), 0);
  store<f64>(result, 0);
  if (square < NEGLIGIBLE) return f64x2.splat(0);
  const beta = -copysign(sqrt(square), load<f64>(x));
  const re = load<f64>(x) - beta;
  const im = load<f64>(x, 8);
  const inverse = f64x2.div(f64x2(re, -im), f64x2.splat(re * re + im * im));
  for (let i: usize = 1; i < count; i++) {
    v128.store(x + i * 16, times(inverse, v128.load(x + i * 16)));
  }
  v128.store(x, f64x2(1, 0));
  store<f64>(result, beta);
  return f64x2.div(f64x2(re, im), f64x2.splat(-beta));
}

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
