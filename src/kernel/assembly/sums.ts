// Float32 sums of products. Each adds its terms in a fixed order, so results repeat bit for bit.

// V8 builds a vector literal anew at each use, so those in loops are loaded from memory.
const EXPONENT = memory.data<i32>([0x7f800000]);
const REAL_SIGN = memory.data<f32>([-0.0, 0]);

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

function swapParts(z: v128): v128 {
  return f32x4.shuffle(z, z, 1, 0, 3, 2);
}

/** Multiplies two complex numbers by j. */
function timesJ(z: v128): v128 {
  return v128.xor(swapParts(z), v128.load64_splat(REAL_SIGN));
}

/** The products of two pairs of complex numbers. */
function times(a: v128, b: v128): v128 {
  const real = f32x4.mul(a, f32x4.shuffle(b, b, 0, 0, 2, 2));
  return addProduct(real, timesJ(a), f32x4.shuffle(b, b, 1, 1, 3, 3));
}

/** out = term·(re + j·im), plus what it held if `add`, and then times `factors` unless that is 0. */
function mixTerm(
  out: usize,
  term: usize,
  bytes: usize,
  re: v128,
  imTimesJ: v128,
  add: bool,
  factors: usize,
): void {
  let at: usize = 0;
  do {
    const z = v128.load(term + at);
    let sum = addProduct(f32x4.mul(z, re), swapParts(z), imTimesJ);
    if (add) sum = f32x4.add(sum, v128.load(out + at));
    if (factors) sum = times(sum, v128.load(factors + at));
    v128.store(out + at, sum);
  } while ((at += 16) < bytes);
}

/**
 * out[r][c] = scale·rowFactors[r]·columnFactors[c]·Σ_t weights[t]·terms[t][r][c], in complex64
 * with real row factors. Factors at 0 count as ones. `columns` must be even.
 */
export function mix(
  out: usize,
  terms: usize,
  weights: usize,
  termCount: usize,
  rowFactors: usize,
  rows: usize,
  columnFactors: usize,
  columns: usize,
  scale: f32,
): void {
  const rowBytes = columns * 8;
  for (let row: usize = 0; row < rows; row++, out += rowBytes, terms += rowBytes) {
    const rowFactor = f32x4.splat(rowFactors ? scale * load<f32>(rowFactors + row * 4) : scale);
    for (let t: usize = 0, term = terms; t < termCount; t++, term += rows * rowBytes) {
      const re = f32x4.mul(v128.load32_splat(weights + t * 8), rowFactor);
      const im = timesJ(f32x4.mul(v128.load32_splat(weights + t * 8, 4), rowFactor));
      inline.always(
        mixTerm(out, term, rowBytes, re, im, t > 0, t + 1 == termCount ? columnFactors : 0),
      );
    }
  }
}

/** Multiplies line i of `lines` by scale·weight·factors[i], in complex64. */
export function scaleLines(
  lines: usize,
  count: usize,
  lineBytes: usize,
  factors: usize,
  weight: usize,
  scale: f32,
): void {
  const common = f32x4.mul(v128.load64_splat(weight), f32x4.splat(scale));
  for (let i: usize = 0; i < count; i++, lines += lineBytes) {
    const factor = times(common, v128.load64_splat(factors + 8 * i));
    const re = f32x4.shuffle(factor, factor, 0, 0, 0, 0);
    const im = timesJ(f32x4.shuffle(factor, factor, 1, 1, 1, 1));
    inline.always(mixTerm(lines, lines, lineBytes, re, im, false, 0));
  }
}

/** Stores Σx·cos ∓ jΣx·sin at offsets ±(4·quad + 0..3) from `centre`. */
function storeBothSides(
  centre: usize,
  quad: usize,
  reCos: v128,
  imCos: v128,
  reSin: v128,
  imSin: v128,
): void {
  let re = f32x4.sub(reCos, imSin);
  let im = f32x4.add(imCos, reSin);
  v128.store(centre - quad * 32 - 8, f32x4.shuffle(re, im, 1, 5, 0, 4));
  v128.store(centre - quad * 32 - 24, f32x4.shuffle(re, im, 3, 7, 2, 6));
  re = f32x4.add(reCos, imSin);
  im = f32x4.sub(imCos, reSin);
  v128.store(centre + quad * 32, f32x4.shuffle(re, im, 0, 4, 1, 5));
  v128.store(centre + quad * 32, f32x4.shuffle(re, im, 2, 6, 3, 7), 16);
}

/** Offsets n and −n share their cosine and sine, so four real products serve two outputs. */
function harmonicSum(
  centre: usize,
  x: usize,
  xStride: usize,
  count: usize,
  table: usize,
  quads: usize,
): void {
  const zero = f32x4.splat(0);
  let quad: usize = 0;
  for (; quad + 1 < quads; quad += 2) {
    let a0 = zero;
    let a1 = zero;
    let a2 = zero;
    let a3 = zero;
    let b0 = zero;
    let b1 = zero;
    let b2 = zero;
    let b3 = zero;
    for (let from = x, end = table + count * 64; table < end; table += 64, from += xStride) {
      const re = v128.load32_splat(from);
      const im = v128.load32_splat(from, 4);
      let wave = v128.load(table);
      a0 = addProduct(a0, re, wave);
      a1 = addProduct(a1, im, wave);
      wave = v128.load(table, 16);
      a2 = addProduct(a2, re, wave);
      a3 = addProduct(a3, im, wave);
      wave = v128.load(table, 32);
      b0 = addProduct(b0, re, wave);
      b1 = addProduct(b1, im, wave);
      wave = v128.load(table, 48);
      b2 = addProduct(b2, re, wave);
      b3 = addProduct(b3, im, wave);
    }
    storeBothSides(centre, quad, a0, a1, a2, a3);
    storeBothSides(centre, quad + 1, b0, b1, b2, b3);
  }
  if (quad == quads) return;
  let reCos = zero;
  let imCos = zero;
  let reSin = zero;
  let imSin = zero;
  for (const end = table + count * 32; table < end; table += 32, x += xStride) {
    const re = v128.load32_splat(x);
    const im = v128.load32_splat(x, 4);
    const cos = v128.load(table);
    const sin = v128.load(table, 16);
    reCos = addProduct(reCos, re, cos);
    imCos = addProduct(imCos, im, cos);
    reSin = addProduct(reSin, re, sin);
    imSin = addProduct(imSin, im, sin);
  }
  storeBothSides(centre, quad, reCos, imCos, reSin, imSin);
}

/** The same for two lines and one quad. One line alone has too few sums to keep the processor busy. */
function twoShortSums(
  centre: usize,
  x: usize,
  lineStride: usize,
  xStride: usize,
  count: usize,
  table: usize,
): void {
  let a0 = f32x4.splat(0);
  let a1 = a0;
  let a2 = a0;
  let a3 = a0;
  let b0 = a0;
  let b1 = a0;
  let b2 = a0;
  let b3 = a0;
  for (const end = table + count * 32; table < end; table += 32, x += xStride) {
    const cos = v128.load(table);
    const sin = v128.load(table, 16);
    let part = v128.load32_splat(x);
    a0 = addProduct(a0, part, cos);
    a2 = addProduct(a2, part, sin);
    part = v128.load32_splat(x, 4);
    a1 = addProduct(a1, part, cos);
    a3 = addProduct(a3, part, sin);
    part = v128.load32_splat(x + lineStride);
    b0 = addProduct(b0, part, cos);
    b2 = addProduct(b2, part, sin);
    part = v128.load32_splat(x + lineStride, 4);
    b1 = addProduct(b1, part, cos);
    b3 = addProduct(b3, part, sin);
  }
  inline.always(storeBothSides(centre, 0, a0, a1, a2, a3));
  inline.always(storeBothSides(centre + 64, 0, b0, b1, b2, b3));
}

/**
 * out[line][4·quads + n] = Σ_i x[line][i]·exp(−j2π·rates[i]·n) for |n| below 4·quads, given the
 * `steeringTable` of the rates. A line of `out` holds 8·quads complex64.
 */
export function harmonicSums(
  out: usize,
  x: usize,
  lines: usize,
  lineStride: usize,
  count: usize,
  xStride: usize,
  table: usize,
  quads: usize,
): void {
  let line: usize = 0;
  for (; quads == 1 && line + 1 < lines; line += 2)
    twoShortSums(out + 64 * line + 32, x + line * lineStride, lineStride, xStride, count, table);
  for (; line < lines; line++) {
    harmonicSum(
      out + (2 * line + 1) * quads * 32,
      x + line * lineStride,
      xStride,
      count,
      table,
      quads,
    );
  }
}

function flushed(z: v128): v128 {
  return v128.andnot(z, i32x4.eq(v128.and(z, v128.load32_splat(EXPONENT)), i32x4.splat(0)));
}

/** out[i] += weights[i]·x[i], in complex64 with real weights. Subnormal results become zero. */
export function addWeighted(
  out: usize,
  outStride: usize,
  x: usize,
  weights: usize,
  count: usize,
): void {
  for (const end = x + (count & ~1) * 8; x < end; x += 16, weights += 8) {
    const next = out + outStride;
    const weight = v128.load64_zero(weights);
    const before = v128.load64_lane(next, v128.load64_zero(out), 1);
    const sum = flushed(
      addProduct(before, v128.load(x), f32x4.shuffle(weight, weight, 0, 4, 1, 5)),
    );
    v128.store64_lane(out, sum, 0);
    v128.store64_lane(next, sum, 1);
    out = next + outStride;
  }
  if (!(count & 1)) return;
  const sum = addProduct(v128.load64_zero(out), v128.load64_zero(x), v128.load32_splat(weights));
  v128.store64_lane(out, flushed(sum), 0);
}

export function addPhaseRotated(
  out: usize,
  columnBytes: usize,
  rowBytes: usize,
  x: usize,
  columns: usize,
  rows: usize,
  offsets: usize,
  count: usize,
  factor: usize,
): void {
  const re = v128.load32_splat(factor);
  const im = timesJ(v128.load32_splat(factor, 4));
  for (const last = offsets + 4 * count; offsets < last; offsets += 4) {
    for (let row: usize = 0; row < rows; row++) {
      let at = out + 8 * load<usize>(offsets) + row * rowBytes;
      for (const end = x + (columns & ~1) * 8; x < end; x += 16) {
        const next = at + columnBytes;
        const z = v128.load(x);
        const sum = addProduct(
          addProduct(v128.load64_lane(next, v128.load64_zero(at), 1), z, re),
          swapParts(z),
          im,
        );
        v128.store64_lane(at, sum, 0);
        v128.store64_lane(next, sum, 1);
        at = next + columnBytes;
      }
      if (!(columns & 1)) continue;
      const z = v128.load64_zero(x);
      v128.store64_lane(
        at,
        addProduct(addProduct(v128.load64_zero(at), z, re), swapParts(z), im),
        0,
      );
      x += 8;
    }
  }
}
