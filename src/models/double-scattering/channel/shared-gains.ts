// Eq. 4 as printed: all the users of a cluster share one G, with a row for each of its rays.
import type { GaussianKey } from '../../../kernel/gaussian-key.js';
import { GramMatrix } from '../../../kernel/gram-matrix.js';
import { Block, type Kernel, type Pointer, roundUp } from '../../../kernel/kernel.js';
import type { Scenario } from '../../../scenario/types.js';
import type { CompactCluster, ScattererList } from '../world/compact.js';
import { couplingAxes } from '../world/link-strength.js';
import type { Link } from '../../world.js';
import { LinkVectors } from './link-vectors.js';

/** The factor of VᴴV takes memory as the square of its columns. */
const MOST_FACTORED = 512;
const ONE_ROW = [0];

/**
 * A UPA's G has about a million entries. Where it is drawn anew for each frame, a small factor of VᴴV
 * stands for V, which gives G·V the same distribution. A link's gains then depend on those before it.
 */
export function factorsSharedGains({ clusters, array, evolution }: Scenario): boolean {
  return clusters.gains === 'shared' && array.type === 'upa' && evolution.axis !== 'time';
}

/** What the clusters of one ray sum use in turn. */
export class SharedGainTools {
  readonly vectors: LinkVectors;
  readonly gram: GramMatrix;
  readonly scratch: Block;

  constructor(
    readonly kernel: Kernel,
    readonly scenario: Scenario,
  ) {
    this.vectors = new LinkVectors(kernel, scenario.users);
    this.gram = new GramMatrix(kernel);
    this.scratch = new Block(kernel);
  }
}

/** A link, with the user's scatterers that have gains of their own. */
export interface Sharer extends Pick<Link, 'userId' | 'azimuthDeg' | 'elevationDeg'> {
  readonly terms: ScattererList;
}

interface Columns {
  readonly terms: ScattererList;
  readonly vectors: readonly Float32Array[];
  /** Where they begin in V. */
  first: number;
}

/** G·V for one cluster, where V has a column for each link, or under `full` coupling for each term. */
export class SharedGains {
  private columns = new Map<number, Columns>();
  private width = 0;
  /** V, or what stands for it, by rows. */
  private right: Float32Array = new Float32Array();
  /** G·V by rows, for each of the vertical scatterers × each of the horizontal ones. */
  private products = new Float32Array();
  private verticals = new Map<number, number>();
  private horizontals = new Map<number, number>();
  private key: GaussianKey | undefined;
  private counts = '';

  constructor(private readonly tools: SharedGainTools) {}

  /** Makes the rows that it lacks. A row's bits do not depend on when it was made. */
  update(cluster: CompactCluster, key: GaussianKey, sharers: readonly Sharer[]): void {
    const kept = !this.updateColumns(cluster, key, sharers) && key === this.key;
    this.key = key;
    const { width, right, tools } = this;
    const { kernel, scenario } = tools;
    const verticals = scenario.array.type === 'upa' ? cluster.verticalScatterers.ids : ONE_ROW;
    const inner = right.length / (2 * width);
    const padded = roundUp(inner, 4);
    const counters = tools.scratch.reserve(36 * padded + 8 * (inner + 1) * width + 128);
    const [row, list, out] = [
      counters + 4 * padded,
      counters + 12 * padded,
      counters + 36 * padded,
    ];
    const matrix = out + 8 * width + 64;
    const { f32, u32, loops } = kernel;
    for (let i = 0; i < padded; i++) u32[counters / 4 + i] = i;
    f32.set(right, matrix / 4);
    const products = new Float32Array(2 * width * verticals.length * cluster.scatterers.length);
    let to = 0;
    for (const vertical of verticals) {
      for (const id of cluster.scatterers.ids) {
        let from = kept ? this.rowOf(vertical, id) : NaN;
        let source: Float32Array = this.products;
        if (Number.isNaN(from)) {
          // No user has the id −1, so these keys are no link's.
          loops.gaussians(row, ~key[0], key[1] ^ vertical, counters, id, inner);
          loops.singleProduct(out, row, false, matrix, 1, inner, width, list);
          source = f32;
          from = out >>> 2;
        }
        for (const end = to + 2 * width; to < end;) products[to++] = source[from++];
      }
    }
    this.products = products;
    this.verticals = new Map(verticals.map((id, i) => [id, i]));
    this.horizontals = new Map(cluster.scatterers.ids.map((id, i) => [id, i]));
  }

  /** Writes one term's gains for these scatterers, as verticals × `width` complex64. */
  write(
    out: Pointer,
    userId: number,
    term: number,
    verticals: ScattererList,
    horizontals: ScattererList,
    width: number,
  ): void {
    const { products } = this;
    const { f32 } = this.tools.kernel;
    const column = 2 * (this.columns.get(userId)!.first + term);
    const places = horizontals.ids.map((id) => 2 * this.width * this.horizontals.get(id)!);
    let to = out >>> 2;
    for (const id of verticals.ids) {
      const line = column + 2 * this.width * this.horizontals.size * this.verticals.get(id)!;
      for (let i = 0; i < width; i++) {
        f32[to++] = i < places.length ? products[line + places[i]] : 0;
        f32[to++] = i < places.length ? products[line + places[i] + 1] : 0;
      }
    }
  }

  /** Where a ray's products begin, or NaN if it has none. */
  private rowOf(verticalId: number, id: number): number {
    const { verticals, horizontals } = this;
    const row =
      (verticals.get(verticalId) ?? NaN) * horizontals.size + (horizontals.get(id) ?? NaN);
    return 2 * this.width * row;
  }

  /** Returns whether V has changed. */
  private updateColumns(
    cluster: CompactCluster,
    key: GaussianKey,
    sharers: readonly Sharer[],
  ): boolean {
    const { scenario, vectors } = this.tools;
    const full = scenario.users.coupling === 'full';
    const counts = `${couplingAxes(scenario, cluster, sharers[0]).map(({ count }) => count)}`;
    if (counts !== this.counts || (full && key !== this.key)) this.columns.clear();
    this.counts = counts;
    const old = this.columns;
    let changed = old.size !== sharers.length;
    this.columns = new Map();
    this.width = 0;
    for (const sharer of sharers) {
      const { userId, terms } = sharer;
      let own = old.get(userId);
      if (own?.terms !== terms) {
        const axes = couplingAxes(scenario, cluster, sharer);
        const keys = terms.ids.map((id): GaussianKey => [key[0] ^ userId, key[1] ^ id]);
        own = {
          terms,
          vectors: full ? vectors.full(axes, keys) : [vectors.keyhole(axes)],
          first: 0,
        };
        changed = true;
      }
      own.first = this.width;
      this.width += own.vectors.length;
      this.columns.set(userId, own);
    }
    if (changed) this.right = this.joined([...this.columns.values()].flatMap((own) => own.vectors));
    return changed;
  }

  private joined(vectors: readonly Float32Array[]): Float32Array {
    const { gram, scenario } = this.tools;
    const [rows, columns] = [vectors[0].length / 2, vectors.length];
    const matrix = new Float32Array(2 * rows * columns);
    vectors.forEach((vector, column) => {
      for (let from = 0, to = 2 * column; from < 2 * rows; from += 2, to += 2 * columns) {
        matrix[to] = vector[from];
        matrix[to + 1] = vector[from + 1];
      }
    });
    if (!factorsSharedGains(scenario) || columns > Math.min(rows / 2, MOST_FACTORED)) return matrix;
    gram.load(matrix, rows, columns);
    return gram.semidefiniteFactor();
  }
}
