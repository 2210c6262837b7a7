// The square root of a real positive semidefinite matrix, times one vector. Householder reflections
// make the matrix tridiagonal, and the trapezoid rule in ln t then sums
//   √T = (2/π) ∫ (T + t²)⁻¹·T dt.
// For eigenvalues up to a few hundred, each root is right to within 10⁻⁶.

const NODES: usize = 40;
const FIRST_NODE: f64 = 1e-6;
/** The step in ln t is 0.55. These are its exponential, and the step times 2/π. */
const RATIO: f64 = 1.7332530178673953;
const WEIGHT: f64 = 0.3501408748021698;
/** A reflection of a shorter vector than this would do nothing but overflow. */
const NEGLIGIBLE: f64 = 1e-200;

const NODE_BYTES: usize = 8 * NODES;
const SHIFTS = memory.data(8 * 40, 16);
const WEIGHTS = memory.data(8 * 40, 16);

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Like all the loops here, it goes two entries at a time. */
function dot(a: usize, b: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16)
    sum = f64x2.add(sum, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  return total(sum);
}

/** The products of `count` rows with v. It takes four rows at a time, and so runs over by up to three. */
function dots(
  out: usize,
  rows: usize,
  rowBytes: usize,
  count: usize,
  v: usize,
  bytes: usize,
): void {
  for (const end = out + 8 * count; out < end; out += 32, rows += 4 * rowBytes) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at: usize = 0; at < bytes; at += 16) {
      const x = v128.load(v + at);
      a = f64x2.add(a, f64x2.mul(x, v128.load(rows + at)));
      b = f64x2.add(b, f64x2.mul(x, v128.load(rows + rowBytes + at)));
      c = f64x2.add(c, f64x2.mul(x, v128.load(rows + 2 * rowBytes + at)));
      d = f64x2.add(d, f64x2.mul(x, v128.load(rows + 3 * rowBytes + at)));
    }
    v128.store(out, f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3)));
    v128.store(out, f64x2.add(f64x2.shuffle(c, d, 0, 2), f64x2.shuffle(c, d, 1, 3)), 16);
  }
}

function subtract(from: usize, scale: f64, x: usize, bytes: usize): void {
  const factor = f64x2.splat(scale);
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(from + at, f64x2.sub(v128.load(from + at), f64x2.mul(factor, v128.load(x + at))));
}

/** Row i is left holding the v of its reflection, I − v·vᵀ. `below[i]` is the entry (i, i − 1). */
function tridiagonalize(
  matrix: usize,
  size: usize,
  rowBytes: usize,
  diagonal: usize,
  below: usize,
  q: usize,
): void {
  for (let i = size - 1; i > 0; i--) {
    const v = matrix + i * rowBytes;
    const bytes: usize = 8 * i;
    store<f64>(diagonal + bytes, load<f64>(v + bytes));
    store<f64>(v + bytes, 0);
    const square = dot(v, v, bytes);
    const last = load<f64>(v + bytes - 8);
    const image = -copysign(sqrt(square), last);
    const half = square - last * image;
    const scale = half > NEGLIGIBLE ? 1 / sqrt(half) : 0;
    store<f64>(below + bytes, image);
    store<f64>(v + bytes - 8, last - image);
    for (let at: usize = 0; at < bytes; at += 8) store<f64>(v + at, scale * load<f64>(v + at));
    dots(q, matrix, rowBytes, i, v, bytes);
    store<f64>(q + bytes, 0);
    subtract(q, dot(q, v, bytes) / 2, v, bytes);
    // If i is odd, this takes in row i, which the zeros in v and q leave as it is.
    for (let r: usize = 0, row = matrix; r < bytes; r += 16, row += 2 * rowBytes) {
      const v0 = v128.load64_splat(v + r);
      const q0 = v128.load64_splat(q + r);
      const v1 = v128.load64_splat(v + r, 8);
      const q1 = v128.load64_splat(q + r, 8);
      for (let at: usize = 0; at < bytes; at += 16) {
        const x = v128.load(v + at);
        const y = v128.load(q + at);
        const next = row + rowBytes + at;
        v128.store(
          row + at,
          f64x2.sub(v128.load(row + at), f64x2.add(f64x2.mul(v0, y), f64x2.mul(q0, x))),
        );
        v128.store(next, f64x2.sub(v128.load(next), f64x2.add(f64x2.mul(v1, y), f64x2.mul(q1, x))));
      }
    }
  }
  store<f64>(diagonal, load<f64>(matrix));
  store<f64>(below, 0);
  store<f64>(below + 8 * size, 0);
}

/** Sets the nodes. The first also stands for all before it. Returns the factor on T for all after the last. */
function loadNodes(): f64 {
  const tail = RATIO / (RATIO - 1);
  let t = FIRST_NODE;
  for (let at: usize = 0; at < NODE_BYTES; at += 8, t *= RATIO) {
    store<f64>(SHIFTS + at, t * t);
    store<f64>(WEIGHTS + at, WEIGHT * t * (at ? 1 : tail));
  }
  return (WEIGHT * tail) / t;
}

/** x becomes √T·x. Gaussian elimination runs on the systems of all the nodes side by side. */
function tridiagonalRoot(
  x: usize,
  size: usize,
  diagonal: usize,
  below: usize,
  scratch: usize,
): void {
  const beyond = loadNodes();
  const step: usize = 2 * NODE_BYTES;
  // Each row has the inverses of its pivots and then its right-hand sides, between two rows of zeros.
  memory.fill(scratch, 0, step);
  memory.fill(scratch + (size + 1) * step, 0, step);
  let before: f64 = 0;
  for (let i: usize = 0, row = scratch + step; i < size; i++, row += step) {
    const e = load<f64>(below + 8 * i);
    const d = load<f64>(diagonal + 8 * i);
    const own = load<f64>(x + 8 * i);
    const y = e * before + d * own + load<f64>(below + 8 * i, 8) * load<f64>(x + 8 * i, 8);
    before = own;
    store<f64>(x + 8 * i, beyond * y);
    for (let at: usize = 0; at < NODE_BYTES; at += 16) {
      const factor = f64x2.mul(f64x2.splat(e), v128.load(row - step + at));
      const shifted = f64x2.add(f64x2.splat(d), v128.load(SHIFTS + at));
      const pivot = f64x2.sub(shifted, f64x2.mul(factor, f64x2.splat(e)));
      const carried = f64x2.mul(factor, v128.load(row - NODE_BYTES + at));
      v128.store(row + at, f64x2.div(f64x2.splat(1), pivot));
      v128.store(row + NODE_BYTES + at, f64x2.sub(f64x2.splat(y), carried));
    }
  }
  for (let i = size, row = scratch + size * step; i > 0; i--, row -= step) {
    const solved = row + NODE_BYTES;
    subtract(solved, load<f64>(below + 8 * i), solved + step, NODE_BYTES);
    for (let at: usize = 0; at < NODE_BYTES; at += 16)
      v128.store(solved + at, f64x2.mul(v128.load(solved + at), v128.load(row + at)));
    const entry = x + 8 * i - 8;
    store<f64>(entry, load<f64>(entry) + dot(solved, WEIGHTS, NODE_BYTES));
  }
}

export function gramRoot(x: usize, a: usize, size: usize, scratch: usize): void {
  const rowBytes: usize = 8 * ((size + 2) & ~1);
  const matrix = scratch;
  const diagonal = matrix + size * rowBytes;
  const below = diagonal + rowBytes;
  const rest = below + rowBytes;
  for (let i: usize = 0; i < size; i++) {
    const row = matrix + i * rowBytes;
    dots(row, a, rowBytes, i + 1, a + i * rowBytes, 8 * size);
    for (let j: usize = 0; j < i; j++)
      store<f64>(matrix + j * rowBytes + 8 * i, load<f64>(row + 8 * j));
  }
  tridiagonalize(matrix, size, rowBytes, diagonal, below, rest);
  for (let i = size - 1, v = matrix + i * rowBytes; i > 0; i--, v -= rowBytes)
    subtract(x, dot(x, v, 8 * i), v, 8 * i);
  tridiagonalRoot(x, size, diagonal, below, rest);
  for (let i: usize = 1, v = matrix + rowBytes; i < size; i++, v += rowBytes)
    subtract(x, dot(x, v, 8 * i), v, 8 * i);
}
