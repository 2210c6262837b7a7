// The steps of overlap-save around its transforms, on the points of fft.ts.
import { POINT } from './fft';

/** Stores the transpose of a 4 × 4 matrix, with its rows `gap` bytes apart. */
function storeTransposed(out: usize, gap: usize, a: v128, b: v128, c: v128, d: v128): void {
  const lowFirst = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const highFirst = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const lowLast = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const highLast = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(out, f64x2.shuffle(lowFirst, lowLast, 0, 2));
  v128.store(out + gap, f64x2.shuffle(lowFirst, lowLast, 1, 3));
  v128.store(out + 2 * gap, f64x2.shuffle(highFirst, highLast, 0, 2));
  v128.store(out + 3 * gap, f64x2.shuffle(highFirst, highLast, 1, 3));
}

export function rowsToPoints(
  points: usize,
  size: usize,
  x: usize,
  rowBytes: usize,
  count: usize,
): void {
  for (let out = points; out < points + POINT * count; out += 2 * POINT, x += 16) {
    const later = x + 2 * rowBytes;
    inline.always(
      storeTransposed(
        out,
        16,
        v128.load(x),
        v128.load(x + rowBytes),
        v128.load(later),
        v128.load(later + rowBytes),
      ),
    );
  }
  memory.fill(points + POINT * count, 0, POINT * (size - count));
}

function faded(first: usize, second: usize, weight: v128): v128 {
  const from = v128.load(first);
  return f32x4.add(from, f32x4.mul(weight, f32x4.sub(v128.load(second), from)));
}

export function pointsToRows(
  out: usize,
  rowBytes: usize,
  first: usize,
  second: usize,
  weights: usize,
  count: usize,
): void {
  for (const end = out + 8 * count; out < end; out += 16, weights += 16) {
    const now = v128.load32_splat(weights);
    const next = v128.load32_splat(weights, 8);
    const a = inline.always(faded(first, second, now));
    const b = inline.always(faded(first + 16, second + 16, now));
    const c = inline.always(faded(first + 32, second + 32, next));
    const d = inline.always(faded(first + 48, second + 48, next));
    inline.always(storeTransposed(out, rowBytes, a, b, c, d));
    first += 2 * POINT;
    second += 2 * POINT;
  }
}

export function spacePoints(out: usize, gap: usize, points: usize, count: usize): void {
  for (const end = points + POINT * count; points < end; points += POINT, out += gap) {
    v128.store(out, v128.load(points));
    v128.store(out, v128.load(points, 16), 16);
  }
}

function moreReal(sum: v128, hRe: v128, hIm: v128, xRe: v128, xIm: v128): v128 {
  return f32x4.add(sum, f32x4.sub(f32x4.mul(hRe, xRe), f32x4.mul(hIm, xIm)));
}

function moreImaginary(sum: v128, hRe: v128, hIm: v128, xRe: v128, xIm: v128): v128 {
  return f32x4.add(sum, f32x4.add(f32x4.mul(hIm, xRe), f32x4.mul(hRe, xIm)));
}

/** With `gathering`, the sum of the lanes goes into one lane. */
function storeSum(out: usize, re: v128, im: v128, gathering: bool): void {
  if (gathering) {
    const halves = f32x4.add(f32x4.shuffle(re, im, 0, 4, 1, 5), f32x4.shuffle(re, im, 2, 6, 3, 7));
    const sums = f32x4.add(halves, f64x2.shuffle(halves, halves, 1, 1));
    v128.store32_lane(out, sums, 0);
    v128.store32_lane(out, sums, 1, 16);
  } else {
    v128.store(out, re);
    v128.store(out, im, 16);
  }
}

/** The sums of one bin for one block, or with `four` for four. */
function sumBlocks(
  out: usize,
  blockBytes: usize,
  h: usize,
  list: usize,
  end: usize,
  x: usize,
  four: bool,
  gathering: bool,
): void {
  let re0 = i32x4.splat(0);
  let re1 = re0;
  let re2 = re0;
  let re3 = re0;
  let im0 = re0;
  let im1 = re0;
  let im2 = re0;
  let im3 = re0;
  for (; list < end; list += 4, h += POINT) {
    const at = x + load<usize>(list);
    const hRe = v128.load(h);
    const hIm = v128.load(h, 16);
    let xRe = gathering ? v128.load(at) : v128.load32_splat(at);
    let xIm = gathering ? v128.load(at, 16) : v128.load32_splat(at, 16);
    re0 = inline.always(moreReal(re0, hRe, hIm, xRe, xIm));
    im0 = inline.always(moreImaginary(im0, hRe, hIm, xRe, xIm));
    if (!four) continue;
    xRe = gathering ? v128.load(at, 32) : v128.load32_splat(at, 32);
    xIm = gathering ? v128.load(at, 48) : v128.load32_splat(at, 48);
    re1 = inline.always(moreReal(re1, hRe, hIm, xRe, xIm));
    im1 = inline.always(moreImaginary(im1, hRe, hIm, xRe, xIm));
    xRe = gathering ? v128.load(at, 64) : v128.load32_splat(at, 64);
    xIm = gathering ? v128.load(at, 80) : v128.load32_splat(at, 80);
    re2 = inline.always(moreReal(re2, hRe, hIm, xRe, xIm));
    im2 = inline.always(moreImaginary(im2, hRe, hIm, xRe, xIm));
    xRe = gathering ? v128.load(at, 96) : v128.load32_splat(at, 96);
    xIm = gathering ? v128.load(at, 112) : v128.load32_splat(at, 112);
    re3 = inline.always(moreReal(re3, hRe, hIm, xRe, xIm));
    im3 = inline.always(moreImaginary(im3, hRe, hIm, xRe, xIm));
  }
  inline.always(storeSum(out, re0, im0, gathering));
  if (!four) return;
  inline.always(storeSum(out + blockBytes, re1, im1, gathering));
  inline.always(storeSum(out + 2 * blockBytes, re2, im2, gathering));
  inline.always(storeSum(out + 3 * blockBytes, re3, im3, gathering));
}

function sumBins(
  out: usize,
  blockBytes: usize,
  h: usize,
  list: usize,
  terms: usize,
  x: usize,
  bins: usize,
  blocks: usize,
  gathering: bool,
): void {
  const end = list + 4 * terms;
  for (const stop = out + POINT * bins; out < stop; out += POINT, h += POINT * terms) {
    let to = out;
    let left = blocks;
    for (; left >= 4; left -= 4, x += 4 * POINT, to += 4 * blockBytes)
      inline.always(sumBlocks(to, blockBytes, h, list, end, x, true, gathering));
    for (; left > 0; left--, x += POINT, to += blockBytes)
      inline.always(sumBlocks(to, blockBytes, h, list, end, x, false, gathering));
  }
}

export function spreadSums(
  out: usize,
  blockBytes: usize,
  h: usize,
  list: usize,
  terms: usize,
  x: usize,
  bins: usize,
  blocks: usize,
): void {
  inline.always(sumBins(out, blockBytes, h, list, terms, x, bins, blocks, false));
}

export function gatherSums(
  out: usize,
  blockBytes: usize,
  h: usize,
  list: usize,
  terms: usize,
  x: usize,
  bins: usize,
  blocks: usize,
): void {
  inline.always(sumBins(out, blockBytes, h, list, terms, x, bins, blocks, true));
}
