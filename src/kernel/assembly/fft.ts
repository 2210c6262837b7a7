// Fourier transforms of four signals at once, one in each lane. A point is four real parts and then
// four imaginary ones. The bins of a spectrum are in digit-reversed order, which a product of
// spectra does not mind.

export const POINT: usize = 32;

/** The real and the imaginary part of (re + j·im)·w, or of that with w's conjugate. */
function realOf(re: v128, im: v128, w: usize, conjugate: bool): v128 {
  const first = f32x4.mul(re, v128.load32_splat(w));
  const second = f32x4.mul(im, v128.load32_splat(w, 4));
  return conjugate ? f32x4.add(first, second) : f32x4.sub(first, second);
}

function imaginaryOf(re: v128, im: v128, w: usize, conjugate: bool): v128 {
  const first = f32x4.mul(im, v128.load32_splat(w));
  const second = f32x4.mul(re, v128.load32_splat(w, 4));
  return conjugate ? f32x4.sub(first, second) : f32x4.add(first, second);
}

function storeTurned(at: usize, re: v128, im: v128, w: usize, turned: bool): void {
  v128.store(at, turned ? inline.always(realOf(re, im, w, false)) : re);
  v128.store(at, turned ? inline.always(imaginaryOf(re, im, w, false)) : im, 16);
}

function loadPart(at: usize, w: usize, turned: bool, imaginary: bool): v128 {
  const re = v128.load(at);
  const im = v128.load(at, 16);
  if (!turned) return imaginary ? im : re;
  return imaginary
    ? inline.always(imaginaryOf(re, im, w, true))
    : inline.always(realOf(re, im, w, true));
}

/** Forwards, the three twiddles at `w` follow the sums. Backwards, their conjugates come first. */
function butterfly(a: usize, gap: usize, w: usize, turned: bool, back: bool): void {
  const b = a + gap;
  const c = b + gap;
  const d = c + gap;
  const before = turned && back;
  const after = turned && !back;
  const bRe = inline.always(loadPart(b, w, before, false));
  const bIm = inline.always(loadPart(b, w, before, true));
  const dRe = inline.always(loadPart(d, w + 16, before, false));
  const dIm = inline.always(loadPart(d, w + 16, before, true));
  const oddRe = f32x4.add(bRe, dRe);
  const oddIm = f32x4.add(bIm, dIm);
  // This is −j·(b − d) forwards, and j·(b − d) backwards.
  const crossRe = back ? f32x4.sub(dIm, bIm) : f32x4.sub(bIm, dIm);
  const crossIm = back ? f32x4.sub(bRe, dRe) : f32x4.sub(dRe, bRe);
  const cRe = inline.always(loadPart(c, w + 8, before, false));
  const cIm = inline.always(loadPart(c, w + 8, before, true));
  const aRe = v128.load(a);
  const aIm = v128.load(a, 16);
  const evenRe = f32x4.add(aRe, cRe);
  const evenIm = f32x4.add(aIm, cIm);
  const restRe = f32x4.sub(aRe, cRe);
  const restIm = f32x4.sub(aIm, cIm);
  v128.store(a, f32x4.add(evenRe, oddRe));
  v128.store(a, f32x4.add(evenIm, oddIm), 16);
  inline.always(storeTurned(c, f32x4.sub(evenRe, oddRe), f32x4.sub(evenIm, oddIm), w + 8, after));
  inline.always(storeTurned(b, f32x4.add(restRe, crossRe), f32x4.add(restIm, crossIm), w, after));
  inline.always(
    storeTurned(d, f32x4.sub(restRe, crossRe), f32x4.sub(restIm, crossIm), w + 16, after),
  );
}

/** One pass over all stretches of `span` points. Its twiddles start at point span/4 of the table. */
function pass(points: usize, size: usize, span: usize, table: usize, back: bool): void {
  const gap = (POINT / 4) * span;
  for (const end = points + POINT * size; points < end; points += 3 * gap) {
    let w = table + 6 * span;
    for (const stop = points + gap; points < stop; points += POINT, w += 24)
      inline.always(butterfly(points, gap, w, true, back));
  }
}

/** The pass over stretches of 4 or 2 points, which has no twiddles. */
function shortPass(points: usize, size: usize, back: bool): void {
  const end = points + POINT * size;
  if (ctz(size) % 2 == 0) {
    for (; points < end; points += 4 * POINT)
      inline.always(butterfly(points, POINT, 0, false, back));
    return;
  }
  for (; points < end; points += 2 * POINT) {
    const aRe = v128.load(points);
    const aIm = v128.load(points, 16);
    const bRe = v128.load(points, 32);
    const bIm = v128.load(points, 48);
    v128.store(points, f32x4.add(aRe, bRe));
    v128.store(points, f32x4.add(aIm, bIm), 16);
    v128.store(points, f32x4.sub(aRe, bRe), 32);
    v128.store(points, f32x4.sub(aIm, bIm), 48);
  }
}

export function fft(points: usize, size: usize, table: usize): void {
  for (let span = size; span > 4; span /= 4) inline.always(pass(points, size, span, table, false));
  inline.always(shortPass(points, size, false));
}

export function inverseFft(points: usize, size: usize, table: usize): void {
  inline.always(shortPass(points, size, true));
  for (let span: usize = ctz(size) % 2 == 0 ? 16 : 8; span <= size; span *= 4)
    inline.always(pass(points, size, span, table, true));
}
