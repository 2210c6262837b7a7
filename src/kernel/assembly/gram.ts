// Rows are taken a block at a time, and two to a step, one in each lane. A column counts only from
// its first step that is not zero to its last, so the work follows the overlaps of the columns.
import { dotTile, plus } from './tile';

const STEPS: usize = 16;
/** One step of two columns, as elements of tile.ts. */
const STEP_BYTES: usize = 64;
const STRIP_BYTES: usize = STEPS * STEP_BYTES;
/** A list entry is four i32: a column, its first step, the step after its last, and their sum. */
const ENTRY_BYTES: usize = 16;

/** Inserts a column whose non-zero steps are the bits of `used`, beside those of like extent. */
function enlist(list: usize, end: usize, column: usize, used: i32): usize {
  if (used == 0) return end;
  const from = ctz(used);
  const to = 32 - clz(used);
  let at = end;
  for (; at > list && load<i32>(at - 4) > from + to; at -= ENTRY_BYTES) {
    v128.store(at, v128.load(at - ENTRY_BYTES));
  }
  store<usize>(at, column);
  store<i32>(at, from, 4);
  store<i32>(at, to, 8);
  store<i32>(at, from + to, 12);
  return end + ENTRY_BYTES;
}

/** Lists the block's non-zero columns, and returns the end of the list. */
function listColumns(list: usize, block: usize, columns: usize): usize {
  const rowBytes = columns * 8;
  const zero = i32x4.splat(0);
  let end = list;
  for (let column: usize = 0; column < columns; column += 2) {
    // From the last step to the first, each shifts in a 1 where it is all zero.
    let empty = zero;
    const first = block + column * 8;
    for (let at = first + 2 * STEPS * rowBytes; at > first;) {
      at -= 2 * rowBytes;
      const bits = v128.or(v128.load(at), v128.load(at + rowBytes));
      empty = i64x2.sub(i64x2.add(empty, empty), i64x2.eq(bits, zero));
    }
    end = enlist(list, end, column, i32x4.extract_lane(empty, 0) ^ 0xffff);
    if (column + 1 < columns)
      end = enlist(list, end, column + 1, i32x4.extract_lane(empty, 2) ^ 0xffff);
  }
  return end;
}

function packStep(out: usize, from: usize, rowBytes: usize): void {
  const even = f64x2.promote_low_f32x4(v128.load64_zero(from));
  const odd = f64x2.promote_low_f32x4(v128.load64_zero(from + rowBytes));
  v128.store(out, f64x2.shuffle(even, odd, 0, 2));
  v128.store(out, f64x2.shuffle(even, odd, 1, 3), 16);
}

/** Copies two listed columns to float64, and leaves their joint extent, in bytes, in the first entry. */
function packPair(strip: usize, pair: usize, block: usize, columns: usize): void {
  const rowBytes = columns * 8;
  const from = min(load<usize>(pair, 4), load<usize>(pair, 20));
  const to = max(load<usize>(pair, 8), load<usize>(pair, 24));
  const first = block + load<usize>(pair) * 8;
  const second = block + load<usize>(pair, 16) * 8;
  for (let step = from; step < to; step++) {
    inline.always(packStep(strip + step * STEP_BYTES, first + 2 * step * rowBytes, rowBytes));
    inline.always(packStep(strip + step * STEP_BYTES + 32, second + 2 * step * rowBytes, rowBytes));
  }
  store<usize>(pair, from * STEP_BYTES, 4);
  store<usize>(pair, to * STEP_BYTES, 8);
}

/** Adds the products of the pair of columns `last`, packed at `a`, with itself and those before it. */
function addProducts(
  out: usize,
  outRowBytes: usize,
  list: usize,
  last: usize,
  strips: usize,
  a: usize,
): void {
  const row0 = out + load<usize>(last) * outRowBytes;
  const row1 = out + load<usize>(last, 16) * outRowBytes;
  for (let pair = list, b = strips; pair <= last; pair += 2 * ENTRY_BYTES, b += STRIP_BYTES) {
    const from = max(load<usize>(last, 4), load<usize>(pair, 4));
    const to = min(load<usize>(last, 8), load<usize>(pair, 8));
    if (from >= to) continue;
    const column0 = load<usize>(pair) * 16;
    const column1 = load<usize>(pair, 16) * 16;
    // A pair with itself gives its cross term twice; one goes to the spare last column.
    const cross = pair == last ? outRowBytes - 16 : column1;
    inline.always(
      dotTile(
        row0 + column0,
        row0 + cross,
        row1 + column0,
        row1 + column1,
        true,
        a + from,
        32,
        b + from,
        32,
        to - from,
        STEP_BYTES,
      ),
    );
  }
}

/** Adds the upper triangle to the lower, and sums the squares of each row off the diagonal. */
function gather(out: usize, squares: usize, columns: usize): void {
  const rowBytes = (columns + 1) * 16;
  const conjugate = f64x2(1, -1);
  for (let i: usize = 0; i < columns; i++) {
    let sum = f64x2.splat(0);
    const row = out + i * rowBytes;
    for (let at: usize = 0, mirror = out + i * 16; at < i * 16; at += 16, mirror += rowBytes) {
      const entry = plus(v128.load(row + at), v128.load(mirror), conjugate);
      const square = f64x2.mul(entry, entry);
      v128.store(row + at, entry);
      v128.store(squares + at, f64x2.add(v128.load(squares + at), square));
      sum = f64x2.add(sum, square);
    }
    v128.store(squares + i * 16, sum);
  }
}

export function gram(
  out: usize,
  squares: usize,
  matrix: usize,
  rows: usize,
  columns: usize,
  scratch: usize,
): void {
  const outRowBytes = (columns + 1) * 16;
  const list = scratch + ((columns + 1) >> 1) * STRIP_BYTES;
  memory.fill(out, 0, (columns + 1) * outRowBytes);
  for (let row: usize = 0; row < rows; row += 2 * STEPS) {
    const block = matrix + row * columns * 8;
    const end = listColumns(list, block, columns);
    // An odd column out is paired with one that is not there, whose row and column are spare.
    v128.store(end, i32x4(<i32>columns, <i32>STEPS, 0, 0));
    for (
      let pair = list, strip = scratch;
      pair < end;
      pair += 2 * ENTRY_BYTES, strip += STRIP_BYTES
    ) {
      packPair(strip, pair, block, columns);
      addProducts(out, outRowBytes, list, pair, scratch, strip);
    }
  }
  gather(out, squares, columns);
}
