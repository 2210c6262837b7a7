// Each step here is a long chain of operations that wait for one another. The steps therefore take
// turns over a batch, in short loops whose passes the processor can overlap.
import { quartic, storePolar } from './trig';

const TWICE_ATANH = memory.data<f32>([2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9]);
/** √½, 1, ln 2 and 2⁻³². Loading them is quicker than a vector literal. */
const NUMBERS = memory.data<f32>([0.7071067811865476, 1, 0.6931471805599453, 1.0 / 4294967296.0]);

const BATCH: usize = 128;
/** The two words of each value in a batch. */
const X = memory.data(4 * 128, 16);
const Y = memory.data(4 * 128, 16);

function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

/** Four rounds on every pair of words, and then a key added to each word. */
function fourRounds(bytes: usize, r0: i32, r1: i32, r2: i32, r3: i32, keyX: i32, keyY: i32): void {
  const forX = i32x4.splat(keyX);
  const forY = i32x4.splat(keyY);
  for (let at: usize = 0; at < bytes; at += 32) {
    let x = v128.load(at, X);
    let y = v128.load(at, Y);
    let u = v128.load(at, X + 16);
    let v = v128.load(at, Y + 16);
    y = v128.xor(rotate(y, r0), (x = i32x4.add(x, y)));
    v = v128.xor(rotate(v, r0), (u = i32x4.add(u, v)));
    y = v128.xor(rotate(y, r1), (x = i32x4.add(x, y)));
    v = v128.xor(rotate(v, r1), (u = i32x4.add(u, v)));
    y = v128.xor(rotate(y, r2), (x = i32x4.add(x, y)));
    v = v128.xor(rotate(v, r2), (u = i32x4.add(u, v)));
    y = v128.xor(rotate(y, r3), (x = i32x4.add(x, y)));
    v = v128.xor(rotate(v, r3), (u = i32x4.add(u, v)));
    v128.store(at, i32x4.add(x, forX), X);
    v128.store(at, i32x4.add(y, forY), Y);
    v128.store(at, i32x4.add(u, forX), X + 16);
    v128.store(at, i32x4.add(v, forY), Y + 16);
  }
}

/** Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, 2011). */
function threefry(bytes: usize, a: i32, b: i32, counters0: usize, counter1: i32): void {
  const c = a ^ b ^ 0x1bd11bda;
  const forX = i32x4.splat(a);
  const y = i32x4.splat(counter1 + b);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(at, i32x4.add(v128.load(counters0 + at), forX), X);
    v128.store(at, y, Y);
  }
  inline.always(fourRounds(bytes, 13, 15, 26, 6, b, c + 1));
  inline.always(fourRounds(bytes, 17, 29, 16, 24, c, a + 2));
  inline.always(fourRounds(bytes, 13, 15, 26, 6, a, b + 3));
  inline.always(fourRounds(bytes, 17, 29, 16, 24, b, c + 4));
  inline.always(fourRounds(bytes, 13, 15, 26, 6, c, a + 5));
}

/** −ln x for four normal numbers in (0, 1]. */
function minusLog(x: v128): v128 {
  // x = m·2^e with m in [√½, √2), and ln m = 2 atanh((m − 1)/(m + 1)).
  const one = v128.load32_splat(NUMBERS, 4);
  const e = i32x4.shr_s(i32x4.sub(x, v128.load32_splat(NUMBERS)), 23);
  const m = i32x4.sub(x, i32x4.shl(e, 23));
  const s = f32x4.div(f32x4.sub(one, m), f32x4.add(one, m));
  const series = f32x4.mul(s, inline.always(quartic(TWICE_ATANH, f32x4.mul(s, s))));
  return f32x4.sub(series, f32x4.mul(f32x4.convert_i32x4_s(e), v128.load32_splat(NUMBERS, 8)));
}

/** Box-Muller on Threefry's words. Being counter-based, it gives any one value without those before it. */
export function gaussians(
  out: usize,
  key0: i32,
  key1: i32,
  counters0: usize,
  counter1: i32,
  count: usize,
): void {
  const unit = v128.load32_splat(NUMBERS, 12);
  const lowestBit = i32x4.shr_u(i32x4.eq(unit, unit), 31);
  for (let done: usize = 0; done < count; done += BATCH) {
    const bytes: usize = 4 * min<usize>(BATCH, count - done);
    threefry(bytes, key0, key1, counters0 + 4 * done, counter1);
    for (let at: usize = 0; at < bytes; at += 16) {
      const odd = f32x4.convert_i32x4_u(v128.or(v128.load(at, X), lowestBit));
      v128.store(at, f32x4.mul(odd, unit), X);
    }
    for (let at: usize = 0; at < bytes; at += 16)
      v128.store(at, inline.always(minusLog(v128.load(at, X))), X);
    for (let at: usize = 0; at < bytes; at += 16) {
      const turns = f32x4.mul(f32x4.convert_i32x4_s(v128.load(at, Y)), unit);
      inline.always(storePolar(out + 8 * done + 2 * at, f32x4.sqrt(v128.load(at, X)), turns));
    }
  }
}

export function countFrom(out: usize, first: i32, count: usize): void {
  const step = i32x4.splat(4);
  let counters = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (const end = out + 4 * count; out < end; out += 16, counters = i32x4.add(counters, step))
    v128.store(out, counters);
}
