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

export function sines(values: usize, count: usize, scale: f64): void {
  for (const end = values + 8 * count; values < end; values += 16) {
    const halfTurns = v128.load(values);
    // Each whole half turn changes the sign.
    const half = f64x2.mul(f64x2.nearest(halfTurns), f64x2.splat(0.5));
    const sign = i64x2.shl(f64x2.ne(half, f64x2.nearest(half)), 63);
    const sine = v128.xor(inline.always(sinPi(fraction(halfTurns))), sign);
    v128.store(values, f64x2.mul(sine, f64x2.splat(scale)));
  }
}

export function dirichletSum(table: usize, count: usize, a: f64, b: f64): f64 {
  const n = f64x2.splat(<f64>count);
  const one = f64x2.splat(1);
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  let sum = f64x2.splat(0);
  let squares = sum;
  for (const end = table + 16 * count; table < end; table += 32) {
    sum = f64x2.add(sum, squares);
    // Dropping whole turns first keeps the ratio exact on a grating lobe.
    const x = fraction(plus(f64x2.mul(first, v128.load(table)), second, v128.load(table, 16)));
    const above = inline.always(sinPi(fraction(f64x2.mul(n, x))));
    const ratio = f64x2.div(above, f64x2.mul(n, inline.always(sinPi(x))));
    squares = v128.bitselect(one, f64x2.mul(ratio, ratio), f64x2.eq(x, f64x2.splat(0)));
  }
  const last = f64x2.extract_lane(squares, 0) + (count & 1 ? 0 : f64x2.extract_lane(squares, 1));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + last;
}
