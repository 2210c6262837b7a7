/**
 * The inner loop of the Gram matrix and of Cholesky: four float64 sums Σ a·conj(b), for two
 * vectors a and two vectors b, in each of two lanes. An element takes 32 bytes: both lanes' real
 * parts, then both imaginary parts. `out` gets a0·b0, a0·b1, a1·b0 and a1·b1 in the same form.
 */
export function dotTile(
  out: usize,
  a0: usize,
  a1: usize,
  b0: usize,
  b1: usize,
  bytes: usize,
): void {
  let re00 = f64x2.splat(0);
  let im00 = re00;
  let re01 = re00;
  let im01 = re00;
  let re10 = re00;
  let im10 = re00;
  let re11 = re00;
  let im11 = re00;
  for (let at: usize = 0; at < bytes; at += 32) {
    const b0re = v128.load(b0 + at);
    const b0im = v128.load(b0 + at, 16);
    const b1re = v128.load(b1 + at);
    const b1im = v128.load(b1 + at, 16);
    let a = v128.load(a0 + at);
    re00 = plus(re00, a, b0re);
    im00 = minus(im00, a, b0im);
    re01 = plus(re01, a, b1re);
    im01 = minus(im01, a, b1im);
    a = v128.load(a1 + at);
    re10 = plus(re10, a, b0re);
    im10 = minus(im10, a, b0im);
    re11 = plus(re11, a, b1re);
    im11 = minus(im11, a, b1im);
    a = v128.load(a0 + at, 16);
    re00 = plus(re00, a, b0im);
    im00 = plus(im00, a, b0re);
    re01 = plus(re01, a, b1im);
    im01 = plus(im01, a, b1re);
    a = v128.load(a1 + at, 16);
    re10 = plus(re10, a, b0im);
    im10 = plus(im10, a, b0re);
    re11 = plus(re11, a, b1im);
    im11 = plus(im11, a, b1re);
  }
  v128.store(out, re00);
  v128.store(out, im00, 16);
  v128.store(out, re01, 32);
  v128.store(out, im01, 48);
  v128.store(out, re10, 64);
  v128.store(out, im10, 80);
  v128.store(out, re11, 96);
  v128.store(out, im11, 112);
}

/** sum + a·b */
export function plus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** sum − a·b */
export function minus(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}
