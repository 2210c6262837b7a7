// Loops over rows of complex64 samples. A sample's bits never depend on its place in the row. Each
// loop may run on to the next multiple of 16 samples.
import { more, sumTile, TILE_BYTES } from './product';
import { fractions, storePolar } from './trig';

const SPARE = memory.data(64, 16);

export function addRowSum(
  out: usize,
  list: usize,
  end: usize,
  base: usize,
  count: usize,
  weights: usize,
): void {
  for (let at: usize = 0; at < 8 * count; at += TILE_BYTES) {
    inline.always(sumTile<f32>(SPARE, base + at, list, end));
    const to = out + at;
    const by = weights + at;
    v128.store(to, more<f32>(v128.load(to), v128.load(by), v128.load(SPARE)));
    v128.store(to, more<f32>(v128.load(to, 16), v128.load(by, 16), v128.load(SPARE, 16)), 16);
    v128.store(to, more<f32>(v128.load(to, 32), v128.load(by, 32), v128.load(SPARE, 32)), 32);
    v128.store(to, more<f32>(v128.load(to, 48), v128.load(by, 48), v128.load(SPARE, 48)), 48);
  }
}

export function filter(out: usize, x: usize, taps: usize, length: usize, count: usize): void {
  for (const end = out + 8 * count; out < end; out += 128, x += 128) {
    let sum0 = i32x4.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let sum4 = sum0;
    let sum5 = sum0;
    let sum6 = sum0;
    let sum7 = sum0;
    for (let i: usize = 0; i < length; i++) {
      const tap = v128.load32_splat(taps + 4 * i);
      const from = x + 8 * i;
      sum0 = more<f32>(sum0, tap, v128.load(from));
      sum1 = more<f32>(sum1, tap, v128.load(from, 16));
      sum2 = more<f32>(sum2, tap, v128.load(from, 32));
      sum3 = more<f32>(sum3, tap, v128.load(from, 48));
      sum4 = more<f32>(sum4, tap, v128.load(from, 64));
      sum5 = more<f32>(sum5, tap, v128.load(from, 80));
      sum6 = more<f32>(sum6, tap, v128.load(from, 96));
      sum7 = more<f32>(sum7, tap, v128.load(from, 112));
    }
    v128.store(out, sum0);
    v128.store(out, sum1, 16);
    v128.store(out, sum2, 32);
    v128.store(out, sum3, 48);
    v128.store(out, sum4, 64);
    v128.store(out, sum5, 80);
    v128.store(out, sum6, 96);
    v128.store(out, sum7, 112);
  }
}

/** offset + slope·n and the same for n + 1. */
function line(n: f64, slope: f64, offset: f64): v128 {
  const pair = f64x2.add(f64x2.splat(n), f64x2(0, 1));
  return f64x2.add(f64x2.splat(offset), f64x2.mul(f64x2.splat(slope), pair));
}

export function ramp(out: usize, count: usize, first: f64, slope: f64, offset: f64): void {
  for (let i: usize = 0; i < count; i += 2) {
    const pair = f32x4.demote_f64x2_zero(line(first + <f64>i, slope, offset));
    v128.store(out + 8 * i, f32x4.shuffle(pair, pair, 0, 0, 1, 1));
  }
}

function multiplyPair(x: usize, by: v128): void {
  const pair = v128.load(x);
  const re = f32x4.shuffle(by, by, 0, 0, 2, 2);
  const im = f32x4.shuffle(f32x4.neg(by), by, 1, 5, 3, 7);
  v128.store(x, more<f32>(f32x4.mul(re, pair), im, f32x4.shuffle(pair, pair, 1, 0, 3, 2)));
}

export function rotate(x: usize, count: usize, first: f64, slope: f64, offset: f64): void {
  for (let i: usize = 0; i < count; i += 4) {
    const n = first + <f64>i;
    storePolar(
      SPARE,
      f32x4.splat(1),
      fractions(line(n, slope, offset), line(n + 2, slope, offset)),
    );
    multiplyPair(x + 8 * i, v128.load(SPARE));
    multiplyPair(x + 8 * i + 16, v128.load(SPARE, 16));
  }
}

/** Unlike the others, it stops at `count`. */
export function energy(x: usize, count: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  const end = x + 8 * count;
  for (; x + 8 < end; x += 16) {
    const first = f64x2.promote_low_f32x4(v128.load64_zero(x));
    const second = f64x2.promote_low_f32x4(v128.load64_zero(x, 8));
    low = more<f64>(low, first, first);
    high = more<f64>(high, second, second);
  }
  if (x < end) {
    const last = f64x2.promote_low_f32x4(v128.load64_zero(x));
    low = more<f64>(low, last, last);
  }
  const sum = f64x2.add(low, high);
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

export function takePowers(powers: usize, totals: usize, x: usize, count: usize): void {
  for (let at: usize = 0; at < 4 * count; at += 16, x += 32) {
    const first = f32x4.mul(v128.load(x), v128.load(x));
    const second = f32x4.mul(v128.load(x, 16), v128.load(x, 16));
    const four = f32x4.add(
      f32x4.shuffle(first, second, 0, 2, 4, 6),
      f32x4.shuffle(first, second, 1, 3, 5, 7),
    );
    v128.store(powers + at, four);
    v128.store(totals + at, f32x4.add(v128.load(totals + at), four));
  }
}
