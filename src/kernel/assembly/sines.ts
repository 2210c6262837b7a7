// Float64 sines, two at a time. Math.sin would take a quarter of a Monte-Carlo trial.
import { plus } from './tile';

/** sin(πx)/x in powers of x², fitted at Chebyshev's nodes. It is good to 4·10⁻¹⁶ within ±½. */
const SERIES = memory.data<f64>([
  3.1415926535897927, -5.1677127800497855, 2.5501640398618677, -0.599264528825224,
  0.08214587881631043, -0.0073703643265304155, 0.0004659870158043378, -2.113362735205297e-5,
]);

/** Two neighbouring terms of the series. */
function twoTerms(at: usize, xx: v128): v128 {
  return plus(v128.load64_splat(at), v128.load64_splat(at, 8), xx);
}

/** sin(πx) for x within ±½. */
function sinPi(x: v128): v128 {
  const xx = f64x2.mul(x, x);
  const x4 = f64x2.mul(xx, xx);
  let sum = plus(twoTerms(SERIES + 32, xx), twoTerms(SERIES + 48, xx), x4);
  sum = plus(twoTerms(SERIES + 16, xx), sum, x4);
  return f64x2.mul(x, plus(twoTerms(SERIES, xx), sum, x4));
}

function fraction(x: v128): v128 {
  return f64x2.sub(x, f64x2.nearest(x));
}

/** sin(πx) for any x. Each whole half turn changes the sign. */
function anySinPi(x: v128): v128 {
  const half = f64x2.mul(f64x2.nearest(x), f64x2.splat(0.5));
  const sign = i64x2.shl(f64x2.ne(half, f64x2.nearest(half)), 63);
  return v128.xor(inline.always(sinPi(fraction(x))), sign);
}

export function sines(values: usize, count: usize, scale: f64): void {
  for (const end = values + 8 * count; values < end; values += 16)
    v128.store(values, f64x2.mul(inline.always(anySinPi(v128.load(values))), f64x2.splat(scale)));
}

/** The steps of `dirichletSum` take turns over a batch, for the reason that gaussian.ts gives. */
const BATCH_BYTES: usize = 512;
const SINES = memory.data(512, 16);

export function dirichletSum(table: usize, count: usize, a: f64): f64 {
  const n = f64x2.splat(<f64>count);
  const one = f64x2.splat(1);
  const centre = inline.always(anySinPi(f64x2(a, a + 0.5)));
  const sine = f64x2.shuffle(centre, centre, 0, 0);
  const cosine = f64x2.shuffle(centre, centre, 1, 1);
  let sum = f64x2.splat(0);
  let squares = sum;
  for (const end = table + 16 * count; table < end; table += BATCH_BYTES) {
    const bytes = min<usize>(BATCH_BYTES, (end - table + 31) & ~31);
    for (let at: usize = 0; at < bytes; at += 32) {
      const p = v128.load(table + at);
      // Dropping whole turns first keeps the ratio exact on a grating lobe.
      const x = fraction(plus(f64x2.mul(sine, p), cosine, v128.load(table + at, 16)));
      v128.store(at, x, SINES);
      v128.store(at, fraction(f64x2.mul(n, x)), SINES + 16);
    }
    for (let at: usize = 0; at < bytes; at += 16)
      v128.store(at, inline.always(sinPi(v128.load(at, SINES))), SINES);
    for (let at: usize = 0; at < bytes; at += 32) {
      sum = f64x2.add(sum, squares);
      const below = v128.load(at, SINES);
      const ratio = f64x2.div(v128.load(at, SINES + 16), f64x2.mul(n, below));
      squares = v128.bitselect(one, f64x2.mul(ratio, ratio), f64x2.eq(below, f64x2.splat(0)));
    }
  }
  const last = f64x2.extract_lane(squares, 0) + (count & 1 ? 0 : f64x2.extract_lane(squares, 1));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + last;
}
