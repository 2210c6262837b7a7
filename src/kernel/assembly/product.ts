// A complex matrix product in float32 or float64. Each row of the left matrix is first cut down to
// its entries that are not zero, so the work follows the visibility regions.

/** A list entry is the offset of a row of the right matrix, then the two parts of its factor. */
export function entryBytes<T>(): usize {
  return 3 * sizeof<T>();
}

export const TILE_BYTES: usize = 64;

function listRow<T>(
  list: usize,
  a: usize,
  stride: usize,
  sign: T,
  inner: usize,
  rowBytes: usize,
): usize {
  for (let i: usize = 0; i < inner; i++, a += stride) {
    const re = load<T>(a);
    const im = load<T>(a, sizeof<T>());
    store<usize>(list, i * rowBytes);
    store<T>(list, re, sizeof<T>());
    store<T>(list, mul<T>(im, sign), 2 * sizeof<T>());
    list += select<usize>(entryBytes<T>(), 0, re != 0 || im != 0);
  }
  return list;
}

/** Stores first + j·second. */
function storeSum<T>(out: usize, first: v128, second: v128): void {
  const minus = v128.neg<T>(second);
  const turned =
    sizeof<T>() == 4
      ? f32x4.shuffle(minus, second, 1, 4, 3, 6)
      : f64x2.shuffle(minus, second, 1, 2);
  v128.store(out, v128.add<T>(first, turned));
}

export function more<T>(sum: v128, factor: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(factor, b));
}

/** Stores the sum of the listed rows, each times its factor, over one tile. */
export function sumTile<T>(out: usize, b: usize, list: usize, end: usize): void {
  let re0 = i32x4.splat(0);
  let re1 = re0;
  let re2 = re0;
  let re3 = re0;
  let im0 = re0;
  let im1 = re0;
  let im2 = re0;
  let im3 = re0;
  for (; list < end; list += entryBytes<T>()) {
    const row = b + load<usize>(list);
    const re = v128.load_splat<T>(list, sizeof<T>());
    const im = v128.load_splat<T>(list, 2 * sizeof<T>());
    const b0 = v128.load(row);
    const b1 = v128.load(row, 16);
    const b2 = v128.load(row, 32);
    const b3 = v128.load(row, 48);
    re0 = more<T>(re0, re, b0);
    im0 = more<T>(im0, im, b0);
    re1 = more<T>(re1, re, b1);
    im1 = more<T>(im1, im, b1);
    re2 = more<T>(re2, re, b2);
    im2 = more<T>(im2, im, b2);
    re3 = more<T>(re3, re, b3);
    im3 = more<T>(im3, im, b3);
  }
  storeSum<T>(out, re0, im0);
  storeSum<T>(out + 16, re1, im1);
  storeSum<T>(out + 32, re2, im2);
  storeSum<T>(out + 48, re3, im3);
}

/** A row's last tile spills into the next row, which is written later. */
function product<T>(
  out: usize,
  a: usize,
  adjoint: bool,
  b: usize,
  rows: usize,
  inner: usize,
  columns: usize,
  scratch: usize,
): void {
  const entry: usize = 2 * sizeof<T>();
  const rowBytes = columns * entry;
  for (let row: usize = 0; row < rows; row++, out += rowBytes) {
    const end = adjoint
      ? listRow<T>(scratch, a + row * entry, rows * entry, <T>-1, inner, rowBytes)
      : listRow<T>(scratch, a + row * inner * entry, entry, <T>1, inner, rowBytes);
    for (let at: usize = 0; at < rowBytes; at += TILE_BYTES) {
      inline.always(sumTile<T>(out + at, b + at, scratch, end));
    }
  }
}

export function singleProduct(
  out: usize,
  a: usize,
  adjoint: bool,
  b: usize,
  rows: usize,
  inner: usize,
  columns: usize,
  scratch: usize,
): void {
  product<f32>(out, a, adjoint, b, rows, inner, columns, scratch);
}

export function doubleProduct(
  out: usize,
  a: usize,
  adjoint: bool,
  b: usize,
  rows: usize,
  inner: usize,
  columns: usize,
  scratch: usize,
): void {
  product<f64>(out, a, adjoint, b, rows, inner, columns, scratch);
}

export function addScaled(out: usize, from: usize, count: usize, scale: f32): void {
  const factor = f32x4.splat(scale);
  let at: usize = 0;
  for (; at + 16 <= count * 8; at += 16) {
    v128.store(out + at, more<f32>(v128.load(out + at), factor, v128.load(from + at)));
  }
  if (count & 1) {
    v128.store64_lane(out + at, more<f32>(v128.load(out + at), factor, v128.load(from + at)), 0);
  }
}

export function widen(out: usize, from: usize, count: usize): void {
  for (const end = from + 8 * count; from < end; from += 8, out += 16)
    v128.store(out, f64x2.promote_low_f32x4(v128.load64_zero(from)));
}
