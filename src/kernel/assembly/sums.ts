// Float32 sums of products. Each adds its terms in a fixed order, so results repeat bit for bit.

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

/** Multiplies two complex numbers by j. */
function timesJ(z: v128): v128 {
  return v128.xor(f32x4.shuffle(z, z, 1, 0, 3, 2), f32x4(-0.0, 0, -0.0, 0));
}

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
  const termBytes = rows * columns * 8;
  for (let row: usize = 0; row < rows; row++) {
    const rowFactor = f32x4.splat(scale * load<f32>(rowFactors + row * 4));
    for (let column: usize = 0; column < columns; column += 2) {
      let byRe = f32x4.splat(0);
      let byIm = byRe;
      for (let t: usize = 0; t < termCount; t++) {
        const term = v128.load(terms + t * termBytes);
        byRe = addProduct(byRe, term, v128.load32_splat(weights + t * 8));
        byIm = addProduct(byIm, term, v128.load32_splat(weights + t * 8, 4));
      }
      const sum = f32x4.add(byRe, timesJ(byIm));
      const factor = f32x4.mul(v128.load(columnFactors + column * 8), rowFactor);
      const real = f32x4.mul(sum, f32x4.shuffle(factor, factor, 0, 0, 2, 2));
      v128.store(out, addProduct(real, timesJ(sum), f32x4.shuffle(factor, factor, 1, 1, 3, 3)));
      terms += 16;
      out += 16;
    }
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
  const quadBytes = count * 32;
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
    const end = table + (quad + 1) * quadBytes;
    for (let at = end - quadBytes, from = x; at < end; at += 32, from += xStride) {
      const re = v128.load32_splat(from);
      const im = v128.load32_splat(from, 4);
      let wave = v128.load(at);
      a0 = addProduct(a0, re, wave);
      a1 = addProduct(a1, im, wave);
      wave = v128.load(at, 16);
      a2 = addProduct(a2, re, wave);
      a3 = addProduct(a3, im, wave);
      wave = v128.load(at + quadBytes);
      b0 = addProduct(b0, re, wave);
      b1 = addProduct(b1, im, wave);
      wave = v128.load(at + quadBytes, 16);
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
  for (let i: usize = 0, at = table + quad * quadBytes; i < count; i++, at += 32, x += xStride) {
    const re = v128.load32_splat(x);
    const im = v128.load32_splat(x, 4);
    const cos = v128.load(at);
    const sin = v128.load(at, 16);
    reCos = addProduct(reCos, re, cos);
    imCos = addProduct(imCos, im, cos);
    reSin = addProduct(reSin, re, sin);
    imSin = addProduct(imSin, im, sin);
  }
  storeBothSides(centre, quad, reCos, imCos, reSin, imSin);
}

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
  for (let line: usize = 0; line < lines; line++) {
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

export function addWeighted(
  out: usize,
  outStride: usize,
  x: usize,
  weights: usize,
  count: usize,
): void {
  const smallestNormal = f32x4.splat(f32.MIN_NORMAL_VALUE);
  for (let i: usize = 0; i < count; i++, out += outStride) {
    const weight = v128.load32_splat(weights + i * 4);
    const sum = addProduct(v128.load64_zero(out), v128.load64_zero(x + i * 8), weight);
    v128.store64_lane(out, v128.and(sum, f32x4.ge(f32x4.abs(sum), smallestNormal)), 0);
  }
}
