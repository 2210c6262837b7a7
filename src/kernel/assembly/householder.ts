// Householder reflections on complex128, one of which fills one vector.
import { minus, plus } from './tile';

/** A squared norm below this has lost digits to underflow, and counts as zero. */
const NEGLIGIBLE = 1e-290;

export function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0, -0.0));
}

export function swap(z: v128): v128 {
  return f64x2.shuffle(z, z, 1, 0);
}

export function times(a: v128, b: v128): v128 {
  const real = f64x2.mul(f64x2.shuffle(a, a, 0, 0), b);
  return minus(real, conjugate(f64x2.shuffle(a, a, 1, 1)), swap(b));
}

/** Σ conj(x)·y */
export function dot(x: usize, y: usize, count: usize): v128 {
  let straight = f64x2.splat(0);
  let crossed = straight;
  for (let at: usize = 0; at < count * 16; at += 16) {
    const a = v128.load(x + at);
    const b = v128.load(y + at);
    straight = plus(straight, a, b);
    crossed = plus(crossed, a, swap(b));
  }
  const firsts = f64x2.shuffle(straight, crossed, 0, 2);
  return f64x2.add(firsts, conjugate(f64x2.shuffle(straight, crossed, 1, 3)));
}

/** y −= a·x */
export function subtractScaled(y: usize, a: v128, x: usize, count: usize): void {
  const re = f64x2.shuffle(a, a, 0, 0);
  const im = conjugate(f64x2.shuffle(a, a, 1, 1));
  for (let at: usize = 0; at < count * 16; at += 16) {
    const z = v128.load(x + at);
    v128.store(y + at, plus(minus(v128.load(y + at), re, z), im, swap(z)));
  }
}

/**
 * Replaces x by v and returns τ, such that (I − τ·v·vᴴ)ᴴ turns x into a real multiple of the first
 * unit vector. That multiple is stored at `result`.
 */
export function makeReflector(x: usize, count: usize, result: usize): v128 {
  const square = f64x2.extract_lane(dot(x, x, count), 0);
  store<f64>(result, 0);
  if (square < NEGLIGIBLE) return f64x2.splat(0);
  const beta = -copysign(sqrt(square), load<f64>(x));
  const re = load<f64>(x) - beta;
  const im = load<f64>(x, 8);
  const inverse = f64x2.div(f64x2(re, -im), f64x2.splat(re * re + im * im));
  for (let i: usize = 1; i < count; i++) {
    v128.store(x + i * 16, times(inverse, v128.load(x + i * 16)));
  }
  v128.store(x, f64x2(1, 0));
  store<f64>(result, beta);
  return f64x2.div(f64x2(re, im), f64x2.splat(-beta));
}
