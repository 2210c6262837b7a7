import type { GaussianKey } from './gaussian-key.js';
import { Block, type Kernel, type Pointer, roundUp, SLACK_BYTES } from './kernel.js';

/** A complex matrix by rows, as (real, imaginary) pairs. */
export interface ComplexRows {
  readonly values: Float32Array | Float64Array;
  readonly rows: number;
  readonly columns: number;
}

/** Gaussian numbers to add to a product. Entry (r, c) has the counters firstColumn + c and rows[r]. */
export interface Noise {
  readonly key: GaussianKey;
  readonly deviation: number;
  readonly rows: readonly number[];
  readonly firstColumn: number;
}

export function adjointOf({ values, rows, columns }: ComplexRows): ComplexRows {
  const out = new Float64Array(values.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      out[2 * (column * rows + row)] = values[at++];
      out[2 * (column * rows + row) + 1] = -values[at++];
    }
  }
  return { values: out, rows: columns, columns: rows };
}

const NOISE_PIECE = 4096;

export class Multiplier {
  private readonly memory: Block;

  constructor(private readonly kernel: Kernel) {
    this.memory = new Block(kernel);
  }

  /** a·b + noise in complex64, written to `out`. A column's bits do not depend on those beside it. */
  single(out: Float32Array, a: ComplexRows, b: ComplexRows, noise?: Noise): void {
    const [result, spare] = this.multiply(4, a, false, b, 12 * roundUp(b.columns, 4));
    if (noise) this.perturb(result, b.columns, noise, spare);
    out.set(this.kernel.f32.subarray(result / 4, result / 4 + out.length));
  }

  /** Adds Gaussian numbers to complex64 values, each keyed by its place, counted from `first`. */
  addNoise(values: Float32Array, key: Noise['key'], deviation: number, first = 0): void {
    const at = this.memory.reserve(20 * NOISE_PIECE + SLACK_BYTES);
    for (let from = 0; from < values.length; from += 2 * NOISE_PIECE) {
      const piece = values.subarray(from, from + 2 * NOISE_PIECE);
      this.kernel.f32.set(piece, at / 4);
      this.perturb(
        at,
        piece.length / 2,
        { key, deviation, rows: [0], firstColumn: first + from / 2 },
        at + 8 * NOISE_PIECE,
      );
      piece.set(this.kernel.f32.subarray(at / 4, at / 4 + piece.length));
    }
  }

  /** `spare` takes 12 bytes for each column, rounded up to four. */
  private perturb(
    matrix: Pointer,
    columns: number,
    { key, deviation, rows, firstColumn }: Noise,
    spare: Pointer,
  ): void {
    const { loops } = this.kernel;
    const padded = roundUp(columns, 4);
    const drawn = spare + 4 * padded;
    loops.countFrom(spare, firstColumn, columns);
    rows.forEach((counter, row) => {
      loops.gaussians(drawn, key[0], key[1], spare, counter, columns);
      loops.addScaled(matrix + 8 * row * columns, drawn, columns, deviation);
    });
  }

  /** a·b, or aᴴ·b, in complex128. */
  double(a: ComplexRows, b: ComplexRows, adjoint = false): ComplexRows {
    const [result] = this.multiply(8, a, adjoint, b, 0);
    const rows = adjoint ? a.columns : a.rows;
    const values = this.kernel.f64.slice(result / 8, result / 8 + 2 * rows * b.columns);
    return { values, rows, columns: b.columns };
  }

  /** Returns where the product is, and where `spareBytes` more are free. */
  private multiply(
    partBytes: 4 | 8,
    a: ComplexRows,
    adjoint: boolean,
    b: ComplexRows,
    spareBytes: number,
  ): [Pointer, Pointer] {
    const { kernel } = this;
    const rows = adjoint ? a.columns : a.rows;
    const room = (parts: number): number => roundUp(partBytes * parts, 16) + SLACK_BYTES;
    const [aBytes, bBytes, outBytes] = [a.values.length, b.values.length, 2 * rows * b.columns].map(
      room,
    );
    const left = this.memory.reserve(
      aBytes + bBytes + outBytes + Math.max(24 * b.rows, spareBytes),
    );
    const right = left + aBytes;
    const out = right + bBytes;
    const scratch = out + outBytes;
    this.place(left, a.values, partBytes);
    this.place(right, b.values, partBytes);
    const product = partBytes === 4 ? kernel.loops.singleProduct : kernel.loops.doubleProduct;
    product(out, left, adjoint, right, rows, b.rows, b.columns, scratch);
    return [out, scratch];
  }

  private place(at: Pointer, values: ComplexRows['values'], partBytes: 4 | 8): void {
    const { f32, f64, loops } = this.kernel;
    if (partBytes === 4) return f32.set(values, at / 4);
    if (values instanceof Float64Array) return f64.set(values, at / 8);
    // This is several times quicker than V8's conversion.
    f32.set(values, (at + values.byteLength) / 4);
    loops.widen(at, at + values.byteLength, values.length / 2);
  }
}
