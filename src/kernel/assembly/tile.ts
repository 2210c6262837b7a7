/** Stores both lanes' sums, or with `fold` adds the two together to the complex128 at `out`. */
function finish(out: usize, re: v128, im: v128, fold: bool): void {
  if (fold) {
    const total = f64x2.add(f64x2.shuffle(re, im, 0, 2), f64x2.shuffle(re, im, 1, 3));
    v128.store(out, f64x2.add(v128.load(out), total));
  } else {
    v128.store(out, re);
    v128.store(out, im, 16);
  }
}

/**
 * The inner loop of the Gram matrix and of Cholesky: four float64 sums Σ a·conj(b), for the vectors
 * at a, a + aGap, b and b + bGap, in each of two lanes. An element takes 32 bytes: both lanes' real
 * parts, then both imaginary parts. The sum for a_i and b_j goes to out_ij.
 */
export function dotTile(
  out00: usize,
  out01: usize,
  out10: usize,
  out11: usize,
  fold: bool,
  a: usize,
  aGap: usize,
  b: usize,
  bGap: usize,
  bytes: usize,
  stride: usize,
): void {
  let re00 = f64x2.splat(0);
  let im00 = re00;
  let re01 = re00;
  let im01 = re00;
  let re10 = re00;
  let im10 = re00;
  let re11 = re00;
  let im11 = re00;
  for (const end = a + bytes; a < end; a += stride, b += stride) {
    const a0re = v128.load(a);
    const a0im = v128.load(a, 16);
    const a1re = v128.load(a + aGap);
    const a1im = v128.load(a + aGap, 16);
    let b0 = v128.load(b);
    let b1 = v128.load(b + bGap);
    re00 = plus(re00, a0re, b0);
    im00 = plus(im00, a0im, b0);
    re10 = plus(re10, a1re, b0);
    im10 = plus(im10, a1im, b0);
    re01 = plus(re01, a0re, b1);
    im01 = plus(im01, a0im, b1);
    re11 = plus(re11, a1re, b1);
    im11 = plus(im11, a1im, b1);
    // Never taken. It stops V8 from starting the loads below early and spilling sums to make room.
    if (b == 0) break;
    b0 = v128.load(b, 16);
    b1 = v128.load(b + bGap, 16);
    re00 = plus(re00, a0im, b0);
    im00 = minus(im00, a0re, b0);
    re10 = plus(re10, a1im, b0);
    im10 = minus(im10, a1re, b0);
    re01 = plus(re01, a0im, b1);
    im01 = minus(im01, a0re, b1);
    re11 = plus(re11, a1im, b1);
    im11 = minus(im11, a1re, b1);
  }
  inline.always(finish(out00, re00, im00, fold));
  inline.always(finish(out01, re01, im01, fold));
  inline.always(finish(out10, re10, im10, fold));
  inline.always(finish(out11, re11, im11, fold));
}

/** sum + a·b */
export function plus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** sum − a·b */
export function minus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}
