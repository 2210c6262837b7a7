// Singular values and right vectors by the method of Golub and Kahan: reduce to a bidiagonal matrix
// with diagonal d and superdiagonal e, then rotate until e vanishes.
import { bidiagonalize } from './bidiagonal';
import { minus, plus } from './tile';

const MAX_STEPS_PER_VALUE = 60;

let cos: f64 = 1;
let sin: f64 = 0;

/** Sets cos and sin to the rotation that turns (y, z) into (r, 0), and returns r. */
function givens(y: f64, z: f64): f64 {
  const r = Math.hypot(y, z);
  cos = r > 0 ? y / r : 1;
  sin = r > 0 ? z / r : 0;
  return r;
}

function get(vector: usize, i: i32): f64 {
  return load<f64>(vector + i * 8);
}

function set(vector: usize, i: i32, value: f64): void {
  store<f64>(vector + i * 8, value);
}

function rotateColumns(first: usize, columnBytes: usize): void {
  const c = f64x2.splat(cos);
  const s = f64x2.splat(sin);
  for (let at = first; at < first + columnBytes; at += 16) {
    const a = v128.load(at);
    const b = v128.load(at + columnBytes);
    v128.store(at, plus(f64x2.mul(c, a), s, b));
    v128.store(at + columnBytes, minus(f64x2.mul(c, b), s, a));
  }
}

/** With d[row] taken as zero, rotations from the left clear the rest of that row. */
function clearRow(d: usize, e: usize, row: i32, last: i32): void {
  let stray = get(e, row);
  set(d, row, 0);
  set(e, row, 0);
  for (let j = row + 1; j <= last; j++) {
    set(d, j, givens(get(d, j), stray));
    if (j == last) return;
    stray = -sin * get(e, j);
    set(e, j, cos * get(e, j));
  }
}

/** Wilkinson's shift: the eigenvalue of the last 2 × 2 of BᵀB that is nearer to its last entry. */
function shift(d: usize, e: usize, first: i32, last: i32): f64 {
  const above = last - 1 > first ? get(e, last - 2) : 0;
  const a = get(d, last - 1);
  const b = get(e, last - 1);
  const corner = get(d, last) * get(d, last) + b * b;
  const half = (a * a + above * above - corner) / 2;
  return corner - a * b * ((a * b) / (half + copysign(Math.hypot(half, a * b), half)));
}

/** One implicitly shifted QR step on rows `first` to `last`. */
function chase(d: usize, e: usize, first: i32, last: i32, right: usize, columnBytes: usize): void {
  let y = get(d, first) * get(d, first) - shift(d, e, first, last);
  let z = get(d, first) * get(e, first);
  for (let k = first; k < last; k++) {
    const r = givens(y, z);
    if (k > first) set(e, k - 1, r);
    if (right) rotateColumns(right + <usize>k * columnBytes, columnBytes);
    const upper = cos * get(e, k) - sin * get(d, k);
    const next = cos * get(d, k + 1);
    set(d, k, givens(cos * get(d, k) + sin * get(e, k), sin * get(d, k + 1)));
    y = cos * upper + sin * next;
    set(d, k + 1, cos * next - sin * upper);
    if (k + 1 == last) break;
    z = sin * get(e, k + 1);
    set(e, k + 1, cos * get(e, k + 1));
  }
  set(e, last - 1, y);
}

export function svd(
  d: usize,
  right: usize,
  matrix: usize,
  rows: i32,
  columns: i32,
  scratch: usize,
): bool {
  const e = scratch + (rows + columns) * 16;
  bidiagonalize(d, e, right, matrix, rows, columns, scratch);
  let tolerance: f64 = 0;
  for (let i = 0; i < columns; i++) {
    tolerance = max(tolerance, (f64.EPSILON / 2) * (abs(get(d, i)) + abs(get(e, i))));
  }
  for (let last = columns - 1, steps = 0; last > 0; steps++) {
    if (steps > MAX_STEPS_PER_VALUE * columns) return false;
    let first = last;
    while (first > 0 && abs(get(e, first - 1)) > tolerance) first--;
    if (first > 0) set(e, first - 1, 0);
    let row = first;
    while (row < last && abs(get(d, row)) > tolerance) row++;
    if (first == last) last--;
    else if (row < last) clearRow(d, e, row, last);
    else chase(d, e, first, last, right, columns * 16);
  }
  for (let i = 0; i < columns; i++) set(d, i, abs(get(d, i)));
  return true;
}
