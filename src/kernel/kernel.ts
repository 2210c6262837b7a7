import { addressSpaceLimit, describeLimit } from './address-space.js';
import { type Build, bestBuild, instantiate } from './builds.js';
import type { Pointer, SampleLoops } from './sample-loops.js';
import type { SpectrumLoops } from './spectrum-loops.js';

export type { Pointer };

/** The loops that multiply matrices read and write up to this far past one. */
export const SLACK_BYTES = 64;

/**
 * out = a·b, or aᴴ·b, for complex matrices by rows. `out` and `b` must be followed by 64 spare bytes,
 * and `scratch` takes 24·inner.
 */
type Product = (
  out: Pointer,
  a: Pointer,
  adjoint: boolean,
  b: Pointer,
  rows: number,
  inner: number,
  columns: number,
  scratch: Pointer,
) => void;

/**
 * The loops of assembly/. Complex numbers are (real, imaginary) pairs and strides are in bytes.
 * `phasors`, `gaussians` and `countFrom` work four at a time, so their arrays must be padded to match.
 */
export interface Loops extends SampleLoops, SpectrumLoops {
  /** out[i] = moduli[i]·exp(j2π·rates[i]·time), in complex64 from float64 rates. */
  phasors(out: Pointer, rates: Pointer, moduli: Pointer, count: number, time: number): void;

  /** Tabulates cos and sin of 2π·rates[i]·n for n below 4·quads, in 32·count·quads bytes. */
  steeringTable(table: Pointer, rates: Pointer, count: number, quads: number): void;

  /** The like for spherical waves; wavefronts.ts has the layout of its inputs. */
  wavefronts(table: Pointer, sources: Pointer, count: number, points: Pointer, quads: number): void;

  /** Each float64 x becomes scale·sin(πx). An odd count takes the next one with it. */
  sines(values: Pointer, count: number, scale: number): void;

  /**
   * Σ_i (sin(π·count·x_i)/(count·sin(π·x_i)))², where x_i = p_i·sin(πa) + q_i·cos(πa). `table` has
   * two p, two q, two p and so on, in float64.
   */
  dirichletSum(table: Pointer, count: number, a: number): number;

  /** Adds factor·x[i][row][column] to the complex64 that is offsets[i] entries past that point of `out`. */
  addPhaseRotated(
    out: Pointer,
    columnBytes: number,
    rowBytes: number,
    x: Pointer,
    columns: number,
    rows: number,
    offsets: Pointer,
    count: number,
    factor: Pointer,
  ): void;

  /** out[i] is a CN(0, 1) complex64 that depends only on the keys, counters0[i] and counter1. */
  gaussians(
    out: Pointer,
    key0: number,
    key1: number,
    counters0: Pointer,
    counter1: number,
    count: number,
  ): void;

  /** out[i] = first + i, in uint32. */
  countFrom(out: Pointer, first: number, count: number): void;

  /** Runs the sums of plane-waves.ts, which has the layout of its inputs. */
  planeWaveSums(
    out: Pointer,
    points: Pointer,
    count: number,
    waves: Pointer,
    waveCount: number,
    columns: number,
    scratch: Pointer,
  ): void;

  /** Runs a record of grid-sum.ts. */
  addGridSum(header: Pointer, jobs: number, scale: number, scratch: Pointer): void;

  /**
   * out[i][j] = Σ_r matrix[r][i]·conj(matrix[r][j]) for j ≤ i, in complex128 from complex64.
   * `out` has columns + 1 rows and columns. squares[i] is (Σ re², Σ im²) over the entries of the
   * whole row i but its diagonal. `matrix` must be followed by zero rows up to a multiple of 32, and
   * 8 readable bytes. `scratch` takes 528·(columns + 1) bytes.
   */
  gram(
    out: Pointer,
    squares: Pointer,
    matrix: Pointer,
    rows: number,
    columns: number,
    scratch: Pointer,
  ): void;

  /** Transposes a complex64 matrix. powers[j] is the squared norm of its column j, in float64. */
  transpose(out: Pointer, powers: Pointer, matrix: Pointer, rows: number, columns: number): void;

  /**
   * xᴴ·A·x and xᴴ·B·x in float64 for each row x of a complex64 matrix, and for one more if `rows` is
   * odd. `table` has the lower triangles of the Hermitian A and B by rows, as complex128 side by
   * side, doubled off the diagonal. `scratch` takes 32·columns bytes.
   */
  quadraticForms(
    first: Pointer,
    second: Pointer,
    table: Pointer,
    matrix: Pointer,
    rows: number,
    columns: number,
    scratch: Pointer,
  ): void;

  /**
   * Makes a pair of matrices from the listed rows and columns of a Hermitian one: the first with
   * its diagonal scaled, the second with its diagonal shifted. With n = size rounded up to even,
   * `pair` takes 16·n·(n + 1) bytes: the lower triangle by rows, each entry as float64
   * (first real, second real, first imaginary, second imaginary).
   */
  loadPair(
    pair: Pointer,
    matrix: Pointer,
    rowBytes: number,
    list: Pointer,
    size: number,
    firstScale: number,
    secondShift: number,
  ): void;

  /**
   * The least and the greatest eigenvalue of the same part of a positive definite matrix, each good to
   * a few roundings of the greatest. `scratch` takes 8·size·(size + 5) bytes.
   */
  extremeEigenvalues(
    out: Pointer,
    matrix: Pointer,
    rowBytes: number,
    list: Pointer,
    size: number,
    scratch: Pointer,
  ): void;

  /** Replaces both matrices by their Cholesky factors; one that has none gets NaN or Infinity. */
  factorPair(pair: Pointer, size: number): void;

  /**
   * The diagonals of both inverses, interleaved, from the factors L. `scratch` takes 64·n bytes; with
   * `keep` it takes 32·n², and is left holding both L⁻ᴴ by rows, in entries like those of `pair`.
   */
  inverseDiagonals(
    out: Pointer,
    pair: Pointer,
    size: number,
    scratch: Pointer,
    keep: boolean,
  ): void;

  /**
   * x becomes (A·Aᵀ)^½·x, in float64, for a real square A. With w = size + 1 rounded up to even, x and
   * each row of A are padded with zeros to w entries. `scratch` takes 8·(size + 2)·(w + 80) bytes.
   */
  gramRoot(x: Pointer, a: Pointer, size: number, scratch: Pointer): void;

  singleProduct: Product;
  doubleProduct: Product;

  /** Turns complex64 into complex128. `from` may be the second half of `out`. */
  widen(out: Pointer, from: Pointer, count: number): void;

  /** out[i] += scale·from[i], in complex64. */
  addScaled(out: Pointer, from: Pointer, count: number, scale: number): void;

  /**
   * Singular values, unsorted, of a complex128 matrix stored by columns with rows ≥ columns, and
   * the right vectors unless `right` is 0. Destroys the matrix; `scratch` takes 40·rows bytes.
   * Returns 0 if the iteration did not converge.
   */
  svd(
    values: Pointer,
    right: Pointer,
    matrix: Pointer,
    rows: number,
    columns: number,
    scratch: Pointer,
  ): number;
}

interface Exports extends Loops {
  memory: { buffer: ArrayBuffer };
  allocate(bytes: number): Pointer;
  release(pointer: Pointer): void;
}

/** One instance of the loops, with a memory that is collected along with it. */
export class Kernel {
  readonly loops: Loops;
  /** Views of the whole memory. Any allocation may replace them, so never hold one across it. */
  f32 = new Float32Array();
  f64 = new Float64Array();
  u32 = new Uint32Array();
  private readonly exports: Exports;

  constructor(build: Build = bestBuild()) {
    this.loops = this.exports = instantiate<Exports>(build);
  }

  /** Uninitialised memory, aligned to 16 bytes. */
  allocate(bytes: number): Pointer {
    let pointer: Pointer;
    try {
      pointer = this.exports.allocate(Math.min(bytes, 2 ** 31)) >>> 0;
    } catch (cause) {
      const limit = addressSpaceLimit();
      const why =
        limit === undefined ? '' : `; ${describeLimit(limit)}, so raise that or use fewer workers`;
      throw new Error(`out of memory: the kernels could not get ${bytes} more bytes${why}`, {
        cause,
      });
    }
    if (this.f32.length === 0) {
      const { buffer } = this.exports.memory;
      this.f32 = new Float32Array(buffer);
      this.f64 = new Float64Array(buffer);
      this.u32 = new Uint32Array(buffer);
    }
    return pointer;
  }

  release(pointer: Pointer): void {
    this.exports.release(pointer);
  }
}

/** A stretch of kernel memory that grows on demand, losing its contents when it does. */
export class Block {
  pointer: Pointer = 0;
  private bytes = 0;

  constructor(private readonly kernel: Kernel) {}

  reserve(bytes: number): Pointer {
    if (bytes > this.bytes) {
      this.release();
      this.pointer = this.kernel.allocate(bytes);
      this.bytes = bytes;
    }
    return this.pointer;
  }

  /** For a block that is kept for reuse: so that many such do not each hold the most that any needed. */
  releaseIfLarge(): void {
    if (this.bytes > 2 ** 16) this.release();
  }

  release(): void {
    if (this.pointer !== 0) this.kernel.release(this.pointer);
    this.pointer = this.bytes = 0;
  }
}

export function roundUp(count: number, multiple: number): number {
  return Math.ceil(count / multiple) * multiple;
}
