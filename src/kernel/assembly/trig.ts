import { plus } from './tile';

// Taylor series, good to float32 rounding within ±π/4. V8 builds a vector literal anew at each use,
// so loading the numbers is quicker.
const SINE = memory.data<f32>([1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880]);
const COSINE = memory.data<f32>([1, -0.5, 1.0 / 24, -1.0 / 720, 1.0 / 40320]);
/** Quarters in a turn, radians in a quarter, and 1.5·2²³. */
const SCALES = memory.data<f32>([4, 1.5707963267948966, 12582912]);

/** The polynomial in x with the five coefficients at `series`, lowest first. */
export function quartic(series: usize, x: v128): v128 {
  let sum = f32x4.add(v128.load32_splat(series, 12), f32x4.mul(v128.load32_splat(series, 16), x));
  sum = f32x4.add(v128.load32_splat(series, 8), f32x4.mul(sum, x));
  sum = f32x4.add(v128.load32_splat(series, 4), f32x4.mul(sum, x));
  return f32x4.add(v128.load32_splat(series), f32x4.mul(sum, x));
}

/** Stores cos at `out` and sin at `out + 16` for four angles in turns, each within ±½. */
function storeCosSin(out: usize, turns: v128): void {
  // Adding 1.5·2²³ rounds to a whole number and leaves it in the low bits.
  const rounder = v128.load32_splat(SCALES, 8);
  const quarters = f32x4.mul(turns, v128.load32_splat(SCALES));
  const quadrant = f32x4.add(quarters, rounder);
  const x = f32x4.mul(
    f32x4.sub(quarters, f32x4.sub(quadrant, rounder)),
    v128.load32_splat(SCALES, 4),
  );
  const xx = f32x4.mul(x, x);
  const sin = f32x4.mul(x, inline.always(quartic(SINE, xx)));
  const cos = inline.always(quartic(COSINE, xx));

  const odd = i32x4.shr_s(i32x4.shl(quadrant, 31), 31);
  const sinSign = i32x4.shl(i32x4.shr_u(quadrant, 1), 31);
  const cosSign = v128.xor(sinSign, i32x4.shl(quadrant, 31));
  v128.store(out, v128.xor(v128.bitselect(sin, cos, odd), cosSign));
  v128.store(out, v128.xor(v128.bitselect(cos, sin, odd), sinSign), 16);
}

/** Stores four complex numbers given as moduli and angles in turns. */
export function storePolar(out: usize, moduli: v128, turns: v128): void {
  inline.always(storeCosSin(out, turns));
  const re = f32x4.mul(v128.load(out), moduli);
  const im = f32x4.mul(v128.load(out, 16), moduli);
  v128.store(out, f32x4.shuffle(re, im, 0, 4, 1, 5));
  v128.store(out, f32x4.shuffle(re, im, 2, 6, 3, 7), 16);
}

/** Drops the whole turns of four float64 angles, so that float32 holds what is left. */
export function fractions(low: v128, high: v128): v128 {
  const a = f32x4.demote_f64x2_zero(f64x2.sub(low, f64x2.nearest(low)));
  const b = f32x4.demote_f64x2_zero(f64x2.sub(high, f64x2.nearest(high)));
  return f32x4.shuffle(a, b, 0, 1, 4, 5);
}

export function phasors(out: usize, rates: usize, moduli: usize, count: usize, time: f64): void {
  const t = f64x2.splat(time);
  for (let i: usize = 0; i < count; i += 4) {
    const low = f64x2.mul(v128.load(rates + i * 8), t);
    const high = f64x2.mul(v128.load(rates + i * 8, 16), t);
    inline.always(storePolar(out + i * 8, v128.load(moduli + i * 4), fractions(low, high)));
  }
}

/** A table goes by pairs of quads, then by wave, then by quad. An odd last quad stands alone. */
function firstEntry(table: usize, count: usize, quad: usize): usize {
  return table + (quad & ~1) * count * 32 + (quad & 1) * 32;
}

function entryStride(quad: usize, quads: usize): usize {
  return (quad | 1) < quads ? 64 : 32;
}

/** A quad is worked out directly this often. Those between are up to four turns away from it. */
const RUN: usize = 16;
/** The cosines and sines of the turns by 1, 2, 4 and 8 quads, for a batch of waves. */
const TURNS = memory.data(32 * 32, 16);
const BATCH: usize = 32;

/** Stores cos and sin of 2π·rate·n for each wave, with the four n of `low` and `high`. */
function storeMultiples(
  out: usize,
  stride: usize,
  rates: usize,
  count: usize,
  low: v128,
  high: v128,
): void {
  for (let i: usize = 0, at = out; i < count; i++, at += stride) {
    const rate = v128.load64_splat(rates + i * 8);
    v128.store(at, fractions(f64x2.mul(rate, low), f64x2.mul(rate, high)));
  }
  for (let i: usize = 0, at = out; i < count; i++, at += stride)
    inline.always(storeCosSin(at, v128.load(at)));
}

/** Adds to each wave's four angles the one whose cosine is at `turn`, and its sine 16 bytes on. */
function storeTurned(
  out: usize,
  stride: usize,
  from: usize,
  fromStride: usize,
  turn: usize,
  count: usize,
): void {
  for (const end = turn + 32 * count; turn < end; turn += 32, out += stride, from += fromStride) {
    const cos = v128.load(from);
    const sin = v128.load(from, 16);
    const byCos = v128.load32_splat(turn);
    const bySin = v128.load32_splat(turn, 16);
    v128.store(out, f32x4.sub(f32x4.mul(cos, byCos), f32x4.mul(sin, bySin)));
    v128.store(out, f32x4.add(f32x4.mul(sin, byCos), f32x4.mul(cos, bySin)), 16);
  }
}

export function steeringTable(table: usize, rates: usize, count: usize, quads: usize): void {
  for (let first: usize = 0; first < count; first += BATCH, rates += 8 * BATCH) {
    const waves = min(BATCH, count - first);
    if (quads > 1) storeMultiples(TURNS, 32, rates, waves, f64x2(4, 8), f64x2(16, 32));
    for (let quad: usize = 0; quad < quads; quad++) {
      const stride = entryStride(quad, quads);
      const out = firstEntry(table, count, quad) + first * stride;
      if (quad % RUN == 0) {
        const low = f64x2.add(f64x2.splat(<f64>quad * 4), f64x2(0, 1));
        storeMultiples(out, stride, rates, waves, low, f64x2.add(low, f64x2.splat(2)));
        continue;
      }
      // The quad without its lowest bit is one turn short of it.
      const earlier = quad & (quad - 1);
      const fromStride = entryStride(earlier, quads);
      const from = firstEntry(table, count, earlier) + first * fromStride;
      inline.always(storeTurned(out, stride, from, fromStride, TURNS + 4 * ctz(quad), waves));
    }
  }
}

/** |s − p| − |s| for two points p, as (p·p − 2s·p)/(|s − p| + |s|), which loses no digits far away. */
function excess(source: usize, range: v128, points: usize): v128 {
  const x = v128.load64_splat(source);
  const y = v128.load(points);
  const z = v128.load(points, 32);
  const dy = f64x2.sub(y, v128.load64_splat(source, 8));
  const dz = f64x2.sub(z, v128.load64_splat(source, 16));
  const distance = f64x2.sqrt(plus(plus(f64x2.mul(x, x), dy, dy), dz, dz));
  const gap = plus(
    f64x2.mul(y, f64x2.sub(dy, v128.load64_splat(source, 8))),
    z,
    f64x2.sub(dz, v128.load64_splat(source, 16)),
  );
  return f64x2.div(gap, f64x2.add(distance, range));
}

export function wavefronts(
  table: usize,
  sources: usize,
  count: usize,
  points: usize,
  quads: usize,
): void {
  for (let i: usize = 0; i < count; i++, sources += 24) {
    const x = load<f64>(sources);
    const y = load<f64>(sources, 8);
    const z = load<f64>(sources, 16);
    const range = f64x2.splat(sqrt(x * x + y * y + z * z));
    for (let quad: usize = 0; quad < quads; quad++) {
      const low = inline.always(excess(sources, range, points + quad * 64));
      const high = inline.always(excess(sources, range, points + quad * 64 + 16));
      storeCosSin(
        firstEntry(table, count, quad) + i * entryStride(quad, quads),
        fractions(low, high),
      );
    }
  }
}

/** A copy of a table, with each wave times its float32 factor. */
export function scaleHarmonics(
  out: usize,
  table: usize,
  factors: usize,
  count: usize,
  quads: usize,
): void {
  for (let quad: usize = 0; quad < quads; quad++) {
    let at = firstEntry(0, count, quad);
    for (let i: usize = 0; i < count; i++, at += entryStride(quad, quads)) {
      const factor = v128.load32_splat(factors + 4 * i);
      v128.store(out + at, f32x4.mul(v128.load(table + at), factor));
      v128.store(out + at, f32x4.mul(v128.load(table + at, 16), factor), 16);
    }
  }
}

/** The like for only the `listed` waves whose places are in `list`. */
export function pickHarmonics(
  out: usize,
  table: usize,
  factors: usize,
  count: usize,
  quads: usize,
  list: usize,
  listed: usize,
): void {
  for (let place: usize = 0; place < listed; place++) {
    const i = load<usize>(list + 4 * place);
    const factor = v128.load32_splat(factors + 4 * i);
    for (let quad: usize = 0; quad < quads; quad++) {
      const from = firstEntry(table, count, quad) + i * entryStride(quad, quads);
      const to = firstEntry(out, listed, quad) + place * entryStride(quad, quads);
      v128.store(to, f32x4.mul(v128.load(from), factor));
      v128.store(to, f32x4.mul(v128.load(from, 16), factor), 16);
    }
  }
}
