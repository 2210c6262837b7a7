import { quartic, storePolar } from './trig';

const TWICE_ATANH = memory.data<f32>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9]);

function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

/** −ln x for four normal numbers in (0, 1]. */
function minusLog(x: v128): v128 {
  // x = m·2^e with m in [√½, √2), and ln m = 2 atanh((m − 1)/(m + 1)).
  const e = i32x4.shr_s(i32x4.sub(x, f32x4.splat(Mathf.SQRT1_2)), 23);
  const m = i32x4.sub(x, i32x4.shl(e, 23));
  const s = f32x4.div(f32x4.sub(f32x4.splat(1), m), f32x4.add(f32x4.splat(1), m));
  const series = f32x4.mul(s, quartic(TWICE_ATANH, f32x4.mul(s, s)));
  return f32x4.sub(series, f32x4.mul(f32x4.convert_i32x4_s(e), f32x4.splat(Mathf.LN2)));
}

/**
 * Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, 2011), then Box-Muller. Being
 * counter-based, it gives any one value without those before it.
 */
export function gaussians(
  out: usize,
  key0: i32,
  key1: i32,
  counters0: usize,
  counter1: i32,
  count: usize,
): void {
  for (let i: usize = 0; i < count; i += 4) {
    let a = key0;
    let b = key1;
    let c = key0 ^ key1 ^ 0x1bd11bda;
    let x = i32x4.add(v128.load(counters0 + i * 4), i32x4.splat(a));
    let y = i32x4.splat(counter1 + b);
    for (let group = 1; group <= 5; group++) {
      if (group & 1) {
        y = v128.xor(rotate(y, 13), (x = i32x4.add(x, y)));
        y = v128.xor(rotate(y, 15), (x = i32x4.add(x, y)));
        y = v128.xor(rotate(y, 26), (x = i32x4.add(x, y)));
        y = v128.xor(rotate(y, 6), (x = i32x4.add(x, y)));
      } else {
        y = v128.xor(rotate(y, 17), (x = i32x4.add(x, y)));
        y = v128.xor(rotate(y, 29), (x = i32x4.add(x, y)));
        y = v128.xor(rotate(y, 16), (x = i32x4.add(x, y)));
        y = v128.xor(rotate(y, 24), (x = i32x4.add(x, y)));
      }
      x = i32x4.add(x, i32x4.splat(b));
      y = i32x4.add(y, i32x4.splat(c + group));
      const first = a;
      a = b;
      b = c;
      c = first;
    }
    const unit = f32x4.splat(1.0 / 4294967296.0);
    const odd = f32x4.convert_i32x4_u(v128.or(x, i32x4.splat(1)));
    const moduli = f32x4.sqrt(minusLog(f32x4.mul(odd, unit)));
    storePolar(out + i * 8, moduli, f32x4.mul(f32x4.convert_i32x4_s(y), unit));
  }
}
