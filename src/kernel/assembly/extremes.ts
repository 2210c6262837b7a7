// The least and the greatest eigenvalue of a Hermitian matrix: a Householder reduction to a real
// tridiagonal one, and then bisection. The lower triangle is stored by columns, in complex128.
import { conjugate, dot, makeReflector, subtractScaled, swap, times } from './householder';
import { minus, plus } from './tile';

/** y += a·x, and it returns Σ conj(x)·v. One pass over half a column serves both halves of the matrix. */
function scatterAndGather(y: usize, a: v128, x: usize, v: usize, count: usize): v128 {
  const re = f64x2.shuffle(a, a, 0, 0);
  const im = conjugate(f64x2.shuffle(a, a, 1, 1));
  let straight = f64x2.splat(0);
  let crossed = straight;
  for (let at: usize = 0; at < count * 16; at += 16) {
    const z = v128.load(x + at);
    const swapped = swap(z);
    v128.store(y + at, minus(plus(v128.load(y + at), re, z), im, swapped));
    straight = plus(straight, z, v128.load(v + at));
    crossed = plus(crossed, swapped, v128.load(v + at));
  }
  // These are (Σ re·re, Σ re(x)·im(v)) and (Σ im·im, Σ im(x)·re(v)).
  const firsts = f64x2.shuffle(straight, crossed, 0, 3);
  return f64x2.add(firsts, conjugate(f64x2.shuffle(straight, crossed, 1, 2)));
}

/** y −= v·conj(w₀) + w·conj(v₀) */
function subtractBoth(y: usize, v: usize, w: usize, count: usize): void {
  const wRe = v128.load64_splat(w);
  const wIm = conjugate(v128.load64_splat(w, 8));
  const vRe = v128.load64_splat(v);
  const vIm = conjugate(v128.load64_splat(v, 8));
  for (let at: usize = 0; at < count * 16; at += 16) {
    const a = v128.load(v + at);
    const b = v128.load(w + at);
    const straight = plus(f64x2.mul(wRe, a), vRe, b);
    const crossed = plus(f64x2.mul(wIm, swap(a)), vIm, swap(b));
    v128.store(y + at, f64x2.sub(v128.load(y + at), f64x2.add(straight, crossed)));
  }
}

/** Leaves each diagonal entry in `pairs`, followed by the entry below it. */
function tridiagonalize(pairs: usize, matrix: usize, size: usize, w: usize): void {
  for (let rest = size - 1; rest > 0; rest--, pairs += 16) {
    store<f64>(pairs, load<f64>(matrix));
    const v = matrix + 16;
    const tau = makeReflector(v, rest, pairs + 8);
    matrix = v + rest * 16;
    memory.fill(w, 0, rest * 16);
    for (let j: usize = 0, column = matrix; j < rest; column += (rest - j) * 16, j++) {
      const at = j * 16;
      const own = v128.load(v + at);
      const below = inline.always(
        scatterAndGather(w + at + 16, own, column + 16, v + at + 16, rest - j - 1),
      );
      const sum = plus(f64x2.add(v128.load(w + at), below), v128.load64_splat(column), own);
      v128.store(w + at, times(tau, sum));
    }
    subtractScaled(w, times(f64x2.mul(tau, f64x2.splat(0.5)), dot(w, v, rest)), v, rest);
    for (let j: usize = 0, column = matrix; j < rest; column += (rest - j) * 16, j++)
      inline.always(subtractBoth(column, v + j * 16, w + j * 16, rest - j));
  }
  v128.store(pairs, v128.load64_zero(matrix));
}

export function extremeEigenvalues(
  out: usize,
  matrix: usize,
  rowBytes: usize,
  list: usize,
  size: usize,
  scratch: usize,
): void {
  const pairs = scratch + size * 16;
  const copy = pairs + size * 16;
  let trace: f64 = 0;
  for (let j: usize = 0, to = copy; j < size; j++) {
    const column = matrix + load<usize>(list + j * 4) * 16;
    trace += load<f64>(column + load<usize>(list + j * 4) * rowBytes);
    for (let i = j; i < size; i++, to += 16)
      v128.store(to, v128.load(column + load<usize>(list + i * 4) * rowBytes));
  }
  tridiagonalize(pairs, copy, size, scratch);

  // As many eigenvalues lie below a shift as the shifted matrix has negative pivots. Each lane seeks one.
  const zero = f64x2.splat(0);
  const tiny = f64x2.splat(1e-200 * trace);
  const wanted = i64x2(1, <i64>size);
  let low = zero;
  let high = f64x2.splat(trace);
  for (let step = 0; step < 60; step++) {
    const shift = f64x2.mul(f64x2.add(low, high), f64x2.splat(0.5));
    let below = zero;
    let carried = zero;
    for (let at = pairs; at < copy; at += 16) {
      let pivot = f64x2.sub(f64x2.sub(v128.load64_splat(at), shift), carried);
      pivot = v128.bitselect(f64x2.neg(tiny), pivot, f64x2.eq(pivot, zero));
      below = i64x2.sub(below, f64x2.lt(pivot, zero));
      carried = f64x2.div(f64x2.mul(v128.load64_splat(at, 8), v128.load64_splat(at, 8)), pivot);
    }
    const above = i64x2.lt_s(below, wanted);
    low = v128.bitselect(shift, low, above);
    high = v128.bitselect(high, shift, above);
  }
  v128.store(out, high);
}
