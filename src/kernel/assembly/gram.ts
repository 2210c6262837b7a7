import { dotTile } from './tile';

/** Rows taken at a time. A column that is zero in all of them is left out of their products. */
const BLOCK: usize = 16;
const STRIP_BYTES: usize = BLOCK * 16;
const TILE = memory.data(128, 16);

/** Copies one block of a column to float64, with neighbouring rows in the two lanes. */
function packStrip(strip: usize, from: usize, rowBytes: usize): void {
  for (const end = strip + STRIP_BYTES; strip < end; strip += 32, from += 2 * rowBytes) {
    const even = f64x2.promote_low_f32x4(v128.load64_zero(from));
    const odd = f64x2.promote_low_f32x4(v128.load64_zero(from + rowBytes));
    v128.store(strip, f64x2.shuffle(even, odd, 0, 2));
    v128.store(strip, f64x2.shuffle(even, odd, 1, 3), 16);
  }
}

/** Packs the block's non-zero columns, lists their numbers, and returns how many there are. */
function packBlock(strips: usize, list: usize, block: usize, columns: usize): usize {
  const rowBytes = columns * 8;
  let count: usize = 0;
  for (let pair: usize = 0; pair < columns; pair += 2) {
    let bits = i64x2.splat(0);
    for (let row: usize = 0, at = block + pair * 8; row < BLOCK; row += 4, at += 4 * rowBytes) {
      const upper = v128.or(v128.load(at), v128.load(at + rowBytes));
      const lower = v128.or(v128.load(at + 2 * rowBytes), v128.load(at + 3 * rowBytes));
      bits = v128.or(bits, v128.or(upper, lower));
    }
    let used = i64x2.bitmask(i64x2.ne(bits, i64x2.splat(0)));
    for (let column = pair; used && column < columns; column++, used >>= 1) {
      if (!(used & 1)) continue;
      packStrip(strips + count * STRIP_BYTES, block + column * 8, rowBytes);
      store<usize>(list + count++ * 4, column);
    }
  }
  return count;
}

function addLanes(entry: usize, sums: usize): void {
  const re = v128.load(sums);
  const im = v128.load(sums, 16);
  const total = f64x2.add(f64x2.shuffle(re, im, 0, 2), f64x2.shuffle(re, im, 1, 3));
  v128.store(entry, f64x2.add(v128.load(entry), total));
}

export function gram(out: usize, matrix: usize, rows: usize, columns: usize, scratch: usize): void {
  const outRowBytes = (columns + 1) * 16;
  const list = scratch + (columns + 1) * STRIP_BYTES;
  memory.fill(out, 0, (columns + 1) * outRowBytes);
  for (let row: usize = 0; row < rows; row += BLOCK) {
    const count = packBlock(scratch, list, matrix + row * columns * 8, columns);
    // An odd column out is paired with zeros, whose products land in the spare row and column.
    memory.fill(scratch + count * STRIP_BYTES, 0, STRIP_BYTES);
    store<usize>(list + count * 4, columns);
    for (let i: usize = 0; i < count; i += 2) {
      const a = scratch + i * STRIP_BYTES;
      const row0 = out + load<usize>(list + i * 4) * outRowBytes;
      const row1 = out + load<usize>(list + i * 4, 4) * outRowBytes;
      for (let j: usize = 0; j <= i; j += 2) {
        const b = scratch + j * STRIP_BYTES;
        dotTile(TILE, a, a + STRIP_BYTES, b, b + STRIP_BYTES, STRIP_BYTES);
        const column0 = load<usize>(list + j * 4) * 16;
        const column1 = load<usize>(list + j * 4, 4) * 16;
        addLanes(row0 + column0, TILE);
        addLanes(row0 + column1, TILE + 32);
        addLanes(row1 + column0, TILE + 64);
        addLanes(row1 + column1, TILE + 96);
      }
    }
  }
}
