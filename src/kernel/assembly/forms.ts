// For matrices with more columns than rows: the transpose, and quadratic forms in its rows.
import { less, more, plus } from './tile';

export function transpose(
  out: usize,
  powers: usize,
  matrix: usize,
  rows: usize,
  columns: usize,
): void {
  for (let column: usize = 0; column < columns; column++) {
    let sum = f64x2.splat(0);
    let from = matrix + column * 8;
    for (const end = out + rows * 8; out < end; out += 8, from += columns * 8) {
      const entry = v128.load64_zero(from);
      v128.store64_lane(out, entry, 0);
      const wide = f64x2.promote_low_f32x4(entry);
      sum = plus(sum, wide, wide);
    }
    store<f64>(powers + column * 8, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  }
}

/** Two rows at a time, one in each lane. Both forms share each product x_i·conj(x_j). */
export function quadraticForms(
  first: usize,
  second: usize,
  table: usize,
  matrix: usize,
  rows: usize,
  columns: usize,
  scratch: usize,
): void {
  const end = scratch + columns * 32;
  for (let row: usize = 0; row < rows; row += 2) {
    for (let at = scratch, from = matrix + row * columns * 8; at < end; at += 32, from += 8) {
      const even = f64x2.promote_low_f32x4(v128.load64_zero(from));
      const odd = f64x2.promote_low_f32x4(v128.load64_zero(from + columns * 8));
      v128.store(at, f64x2.shuffle(even, odd, 0, 2));
      v128.store(at, f64x2.shuffle(even, odd, 1, 3), 16);
    }
    let firstRe = f64x2.splat(0);
    let firstIm = firstRe;
    let secondRe = firstRe;
    let secondIm = firstRe;
    for (let i = scratch, entry = table; i < end; i += 32) {
      const aRe = v128.load(i);
      const aIm = v128.load(i, 16);
      if (!v128.any_true(v128.or(aRe, aIm))) {
        entry += i - scratch + 32;
        continue;
      }
      for (let j = scratch; j <= i; j += 32, entry += 32) {
        const bRe = v128.load(j);
        const bIm = v128.load(j, 16);
        const re = more(f64x2.mul(aRe, bRe), aIm, bIm, true);
        const im = less(f64x2.mul(aIm, bRe), aRe, bIm, true);
        firstRe = plus(firstRe, re, v128.load64_splat(entry));
        firstIm = plus(firstIm, im, v128.load64_splat(entry, 8));
        secondRe = plus(secondRe, re, v128.load64_splat(entry, 16));
        secondIm = plus(secondIm, im, v128.load64_splat(entry, 24));
      }
    }
    v128.store(first + row * 8, f64x2.add(firstRe, firstIm));
    v128.store(second + row * 8, f64x2.add(secondRe, secondIm));
  }
}
