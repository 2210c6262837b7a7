// Under shared gains, a link's gains are G·v, and v is what R̃^½ of eq. 4 makes of the user's side.
//
// A unitary change of basis leaves the distribution of G as it is. We take sums and differences of
// the scatterers on either side of the middle one. R̃ of eq. 8 is then A·Aᵀ for a real A, whose
// columns are the cosines and sines of its S waves.
import { RADIANS_PER_DEGREE } from '../../../array/patterns.js';
import type { GaussianKey } from '../../../kernel/gaussian-key.js';
import { Block, type Kernel, roundUp } from '../../../kernel/kernel.js';
import { type ComplexRows, Multiplier } from '../../../kernel/product.js';
import type { Scenario } from '../../../scenario/types.js';
import { spacedAngle } from '../world/geometry.js';
import type { CouplingAxis } from '../world/link-strength.js';

/** A vector has one entry for each of the cluster's scatterers, or on a UPA for each pair, in complex64. */
export class LinkVectors {
  private readonly memory: Block;
  private readonly multiplier: Multiplier;

  constructor(
    private readonly kernel: Kernel,
    private readonly users: Scenario['users'],
  ) {
    this.memory = new Block(kernel);
    this.multiplier = new Multiplier(kernel);
  }

  /** R̃^½·1, scaled to unit norm. */
  keyhole(axes: readonly CouplingAxis[]): Float32Array {
    const [across, up = [1]] = axes.map((axis) => this.rootOfOnes(axis));
    const vector = new Float32Array(2 * across.length * up.length);
    for (let i = 0; i < up.length; i++)
      for (let j = 0; j < across.length; j++)
        vector[2 * (i * across.length + j)] = up[i] * across[j];
    return vector;
  }

  /** R̃^½·x/√S with a Gaussian x for each key. No other link has that x, so A can stand for the root. */
  full(axes: readonly CouplingAxis[], keys: readonly GaussianKey[]): Float32Array[] {
    const { multiplier } = this;
    const across = this.complexWaves(axes[0], true);
    const up = axes.length > 1 ? this.complexWaves(axes[1], false) : undefined;
    const [rows, columns] = [up?.rows ?? 1, across.rows];
    return keys.map((key) => {
      const values = new Float32Array(2 * rows * columns);
      const x = { values, rows, columns };
      multiplier.addNoise(values, key, 1 / Math.sqrt(rows * columns));
      multiplier.single(values, x, across);
      if (up) multiplier.single(values, up, x);
      return values;
    });
  }

  private rootOfOnes(axis: CouplingAxis): number[] {
    const { count } = axis;
    const width = roundUp(count + 1, 2);
    const x = this.memory.reserve(8 * (count + 1) * width + 8 * (count + 2) * (width + 80));
    const a = x + 8 * width;
    const { f64, loops } = this.kernel;
    f64.fill(0, x / 8, a / 8 + count * width);
    for (let n = 0; n < count; n += 2) f64[(x >>> 3) + n] = n + 1 < count ? Math.SQRT2 : 1;
    this.writeWaves(axis, f64, a >>> 3, width, 1);
    loops.gramRoot(x, a, count, a + 8 * count * width);
    const root: number[] = [];
    for (let n = 0; n < count; n++) root.push(f64[(x >>> 3) + n]);
    const norm = Math.sqrt(root.reduce((sum, entry) => sum + entry * entry, 0));
    // On an exact null of all the waves, R̃^½·1 has no direction.
    return root.map((entry) => (norm > 0 ? entry / norm : 1 / Math.sqrt(count)));
  }

  private complexWaves(axis: CouplingAxis, transposed: boolean): ComplexRows {
    const { count } = axis;
    const values = new Float32Array(2 * count * count);
    if (transposed) this.writeWaves(axis, values, 0, 2, 2 * count);
    else this.writeWaves(axis, values, 0, 2 * count, 2);
    return { values, rows: count, columns: count };
  }

  /** A: a row of cosines and one of sines for each distance from the middle, and last the middle itself. */
  private writeWaves(
    { centreDeg, count }: CouplingAxis,
    out: Float32Array | Float64Array,
    first: number,
    rowStep: number,
    columnStep: number,
  ): void {
    const { scattererSpacingWavelengths, spreadDeg } = this.users;
    const size = Math.sqrt(2 / count);
    const odd = count % 2 === 1;
    for (let wave = 0; wave < count; wave++) {
      const angle = spacedAngle(centreDeg, spreadDeg, wave, count) * RADIANS_PER_DEGREE;
      const half = Math.PI * scattererSpacingWavelengths * Math.sin(angle);
      const halfCos = Math.cos(half);
      const halfSin = Math.sin(half);
      const stepCos = halfCos * halfCos - halfSin * halfSin;
      const stepSin = 2 * halfCos * halfSin;
      let cos = size * (odd ? stepCos : halfCos);
      let sin = size * (odd ? stepSin : halfSin);
      let at = first + wave * columnStep;
      for (let n = 1; n < count; n += 2, at += 2 * rowStep) {
        out[at] = cos;
        out[at + rowStep] = sin;
        const turned = cos * stepCos - sin * stepSin;
        sin = sin * stepCos + cos * stepSin;
        cos = turned;
      }
      if (odd) out[at] = size / Math.SQRT2;
    }
  }
}
