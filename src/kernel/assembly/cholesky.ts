// Factors two Hermitian matrices of one size at once, one in each SIMD lane, so that no step needs
// a shuffle and a failure in one (NaN) leaves the other intact. Lower triangles are packed by rows
// in the elements of tile.ts, and padded to an even size. A factor's diagonal holds L in its real
// part and 1/L in its imaginary part.
import { dotTile, minus, plus } from './tile';

const TILE = memory.data(128, 16);

/** Leaves a0·b0, a0·b1, a1·b0 and a1·b1 in TILE. */
function sumTile(a: usize, aGap: usize, b: usize, bGap: usize, bytes: usize): void {
  inline.always(dotTile(TILE, TILE + 32, TILE + 64, TILE + 96, false, a, aGap, b, bGap, bytes, 32));
}

function rowAt(pair: usize, row: usize): usize {
  return pair + row * (row + 1) * 16;
}

export function loadPair(
  pair: usize,
  matrix: usize,
  rowBytes: usize,
  list: usize,
  size: usize,
  firstScale: f64,
  secondShift: f64,
): void {
  for (let i: usize = 0; i < size; i++) {
    const row = matrix + load<usize>(list + i * 4) * rowBytes;
    for (let j: usize = 0; j <= i; j++, pair += 32) {
      const entry = row + load<usize>(list + j * 4) * 16;
      v128.store(pair, v128.load64_splat(entry));
      v128.store(pair, v128.load64_splat(entry, 8), 16);
    }
    store<f64>(pair - 32, load<f64>(pair - 32) * firstScale);
    store<f64>(pair - 24, load<f64>(pair - 24) + secondShift);
  }
  if (size & 1) {
    memory.fill(pair, 0, (size + 1) * 32);
    v128.store(pair + size * 32, f64x2.splat(1));
  }
}

/** Finishes x[j] and x[j + 1] from their sums over earlier columns; l0, l1 point at column j. */
function finishTwo(x: usize, sums: usize, l0: usize, l1: usize): void {
  const first = v128.load(l0, 16);
  const re = f64x2.mul(f64x2.sub(v128.load(x), v128.load(sums)), first);
  const im = f64x2.mul(f64x2.sub(v128.load(x, 16), v128.load(sums, 16)), first);
  const lRe = v128.load(l1);
  const lIm = v128.load(l1, 16);
  const second = v128.load(l1, 48);
  const nextRe = minus(minus(f64x2.sub(v128.load(x, 32), v128.load(sums, 32)), re, lRe), im, lIm);
  const nextIm = plus(minus(f64x2.sub(v128.load(x, 48), v128.load(sums, 48)), im, lRe), re, lIm);
  v128.store(x, re);
  v128.store(x, im, 16);
  v128.store(x, f64x2.mul(nextRe, second), 32);
  v128.store(x, f64x2.mul(nextIm, second), 48);
}

/** Solves x·Lᴴ = b in place for two rows that are zero before column `from`, up to column `to`. */
function solveTwoRows(pair: usize, x0: usize, x1: usize, from: usize, to: usize): void {
  const skip = from * 32;
  for (let j = from; j < to; j += 2) {
    const l0 = rowAt(pair, j);
    const l1 = l0 + (j + 1) * 32;
    const at = j * 32;
    inline.always(sumTile(x0 + skip, x1 - x0, l0 + skip, l1 - l0, at - skip));
    inline.always(finishTwo(x0 + at, TILE, l0 + at, l1 + at));
    inline.always(finishTwo(x1 + at, TILE + 64, l0 + at, l1 + at));
  }
}

function storePivot(entry: usize, square: v128): v128 {
  const root = f64x2.sqrt(square);
  const inverse = f64x2.div(f64x2.splat(1), root);
  v128.store(entry, root);
  v128.store(entry, inverse, 16);
  return inverse;
}

export function factorPair(pair: usize, size: usize): void {
  for (let i: usize = 0; i < size; i += 2) {
    const row0 = rowAt(pair, i);
    const row1 = rowAt(pair, i + 1);
    solveTwoRows(pair, row0, row1, 0, i);
    sumTile(row0, row1 - row0, row0, row1 - row0, i * 32);
    const top = row0 + i * 32;
    const below = row1 + i * 32;
    const inverse = storePivot(top, f64x2.sub(v128.load(top), v128.load(TILE)));
    const re = f64x2.mul(f64x2.sub(v128.load(below), v128.load(TILE, 64)), inverse);
    const im = f64x2.mul(f64x2.sub(v128.load(below, 16), v128.load(TILE, 80)), inverse);
    v128.store(below, re);
    v128.store(below, im, 16);
    const rest = f64x2.sub(v128.load(below, 32), v128.load(TILE, 96));
    storePivot(below + 32, minus(minus(rest, re, re), im, im));
  }
}

function squaredNorm(from: usize, end: usize): v128 {
  let re = f64x2.splat(0);
  let im = re;
  for (; from < end; from += 32) {
    re = plus(re, v128.load(from), v128.load(from));
    im = plus(im, v128.load(from, 16), v128.load(from, 16));
  }
  return f64x2.add(re, im);
}

/** Entry k of the diagonal of (L·Lᴴ)⁻¹ is the squared norm of row k of L⁻ᴴ. */
export function inverseDiagonals(
  out: usize,
  pair: usize,
  size: usize,
  scratch: usize,
  keep: bool,
): void {
  const even = (size + 1) & ~1;
  for (let k: usize = 0; k < even; k += 2) {
    const x0 = keep ? scratch + k * even * 32 : scratch;
    const x1 = x0 + even * 32;
    memory.fill(x0, 0, even * 64);
    v128.store(x0 + k * 32, f64x2.splat(1));
    v128.store(x1 + k * 32, f64x2.splat(1), 32);
    solveTwoRows(pair, x0, x1, k, even);
    v128.store(out + k * 16, squaredNorm(x0 + k * 32, x1));
    v128.store(out + k * 16, squaredNorm(x1 + k * 32, x1 + even * 32), 16);
  }
}
