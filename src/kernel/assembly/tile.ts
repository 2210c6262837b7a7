// The Gram matrix multiplies float32 values, and such a product is exact in float64. Fusing it with
// the addition therefore changes no bit, on any processor. Nothing else may use relaxed SIMD.
export function more(sum: v128, a: v128, b: v128, exact: bool): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) if (exact) return f64x2.relaxed_madd(a, b, sum);
  return plus(sum, a, b);
}

export function less(sum: v128, a: v128, b: v128, exact: bool): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) if (exact) return f64x2.relaxed_nmadd(a, b, sum);
  return minus(sum, a, b);
}

/** Stores both lanes' sums, or for the Gram matrix adds the two together to the complex128 at `out`. */
function finish(out: usize, re: v128, im: v128, gram: bool): void {
  if (gram) {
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
  gram: bool,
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
    re00 = more(re00, a0re, b0, gram);
    im00 = more(im00, a0im, b0, gram);
    re10 = more(re10, a1re, b0, gram);
    im10 = more(im10, a1im, b0, gram);
    re01 = more(re01, a0re, b1, gram);
    im01 = more(im01, a0im, b1, gram);
    re11 = more(re11, a1re, b1, gram);
    im11 = more(im11, a1im, b1, gram);
    // Never taken. It stops V8 from starting the loads below early and spilling sums to make room.
    if (b == 0) break;
    b0 = v128.load(b, 16);
    b1 = v128.load(b + bGap, 16);
    re00 = more(re00, a0im, b0, gram);
    im00 = less(im00, a0re, b0, gram);
    re10 = more(re10, a1im, b0, gram);
    im10 = less(im10, a1re, b0, gram);
    re01 = more(re01, a0im, b1, gram);
    im01 = less(im01, a0re, b1, gram);
    re11 = more(re11, a1im, b1, gram);
    im11 = less(im11, a1re, b1, gram);
  }
  inline.always(finish(out00, re00, im00, gram));
  inline.always(finish(out01, re01, im01, gram));
  inline.always(finish(out10, re10, im10, gram));
  inline.always(finish(out11, re11, im11, gram));
}

/** sum + a·b */
export function plus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** sum − a·b */
export function minus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}
