import { Block, type Kernel, type Pointer } from '../kernel/kernel.js';
import { type Grid, gridOf } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { anglesOf, peakOffset, taper } from './geometry.js';
import { fadeSecondsOf } from './presence.js';
import { type GainKey, gainKey } from './random.js';
import { RayBank } from './ray-bank.js';
import type { Cluster, Scatterer } from './types.js';
import type { UserRays } from './user-rays.js';

/** Smaller taper amplitudes (−600 dB) become zero, which keeps slow subnormals out of products. */
const FAINTEST_AMPLITUDE = 1e-30;

/** A ULA is a UPA with one row, and one vertical scatterer that lives for ever. */
const BROADSIDE: readonly Scatterer[] = [{ id: 0, bornAt: 0, diesAt: Infinity, dopplerHz: 0 }];

/** G for one user: user scatterers × vertical × horizontal, and what it was drawn for. */
interface Gains {
  readonly memory: Block;
  cluster?: Cluster;
  terms?: readonly Scatterer[];
  key?: GainKey;
}

/** One cluster's part of the ray sum. Tables and gains are rebuilt only at a birth or a death. */
export class ClusterRays {
  private readonly horizontal: RayBank;
  private readonly vertical: RayBank;
  /** √ρ, column by column. */
  private readonly amplitudes: Block;
  private readonly gains = new Map<number, Gains>();
  private readonly grid: Grid;
  private readonly planar: boolean;
  private readonly rowBytes: number;
  private draws = '';
  private key: GainKey = [0, 0];
  /** 1/√Σp */
  private scale = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly scratch: Block,
    scenario: Scenario,
    private cluster: Cluster,
  ) {
    this.horizontal = new RayBank(kernel, fadeSecondsOf(scenario));
    this.vertical = new RayBank(kernel, fadeSecondsOf(scenario));
    this.grid = gridOf(scenario.array);
    this.planar = scenario.array.type === 'upa';
    this.rowBytes = 8 * scenario.users.count;
    if (!this.planar) {
      this.vertical.load(BROADSIDE);
      this.vertical.turnTo(0);
    }
    const { rows, columns } = cluster.region;
    this.amplitudes = new Block(kernel);
    const first = this.amplitudes.reserve(4 * rows * columns) / 4;
    const powers = taper(scenario, cluster);
    for (let i = 0; i < powers.length; i++) {
      const amplitude = Math.sqrt(powers[i]);
      const at = first + (i % columns) * rows + Math.floor(i / columns);
      kernel.f32[at] = amplitude < FAINTEST_AMPLITUDE ? 0 : amplitude;
    }
  }

  /** `draws` starts the random keys of this frame's gains. */
  update(cluster: Cluster, time: number, draws: string): void {
    const { horizontal, vertical, grid } = this;
    const { scatterers, verticalScatterers, region, spreadDeg } = (this.cluster = cluster);
    if (draws !== this.draws) this.key = gainKey(`${draws}/cluster/${cluster.id}/gains`);
    this.draws = draws;
    if (scatterers !== horizontal.scatterers) {
      horizontal.load(scatterers);
      horizontal.steer(
        anglesOf(scatterers, cluster.azimuthDeg, spreadDeg),
        grid.columnSpacing,
        region.columns,
      );
    }
    if (this.planar && verticalScatterers !== vertical.scatterers) {
      vertical.load(verticalScatterers);
      vertical.steer(
        anglesOf(verticalScatterers, cluster.elevationDeg, spreadDeg),
        grid.rowSpacing,
        region.rows,
      );
    }
    this.scale = 1 / Math.sqrt(horizontal.turnTo(time) * (this.planar ? vertical.turnTo(time) : 1));
  }

  /** Adds this cluster's rays, times `amplitude`, to a user's column of the matrix at `H`. */
  addTo(H: Pointer, userId: number, user: UserRays, amplitude: number): void {
    const { horizontal, vertical, grid, rowBytes } = this;
    const { loops } = this.kernel;
    const { firstColumn, columns, firstRow, rows } = this.cluster.region;
    const { width } = horizontal;
    const height = vertical.scatterers.length;
    const lineBytes = 64 * horizontal.quads;
    const columnBytes = 64 * vertical.quads;
    const gains = this.gainsOf(userId, user.terms);
    const rays = this.scratch.reserve(height * (8 * width + lineBytes) + columns * columnBytes);
    const lines = rays + 8 * height * width;

    const terms = Math.max(1, user.terms.length);
    const scale = amplitude * this.scale;
    loops.mix(
      rays,
      gains,
      user.weights,
      terms,
      vertical.amplitudes,
      height,
      horizontal.phasors,
      width,
      scale,
    );
    const count = horizontal.scatterers.length;
    loops.harmonicSums(
      lines,
      rays,
      height,
      8 * width,
      count,
      8,
      horizontal.table,
      horizontal.quads,
    );

    const line = lines + lineBytes / 2 - 8 * peakOffset(columns);
    const corner = H + 8 * userId + (firstRow * grid.columns + firstColumn) * rowBytes;
    const taper = this.amplitudes.pointer;
    if (!this.planar) return loops.addWeighted(corner, rowBytes, line, taper, columns);

    // Eq. 13 is a Kronecker product, so each column of the region is a second, vertical ray sum.
    const panel = lines + height * lineBytes;
    loops.harmonicSums(panel, line, columns, 8, height, lineBytes, vertical.table, vertical.quads);
    for (let column = 0; column < columns; column++) {
      const from = panel + (column + 0.5) * columnBytes - 8 * peakOffset(rows);
      loops.addWeighted(
        corner + column * rowBytes,
        grid.columns * rowBytes,
        from,
        taper + 4 * column * rows,
        rows,
      );
    }
  }

  private gainsOf(userId: number, terms: readonly Scatterer[]): Pointer {
    const { kernel, cluster, key } = this;
    let gains = this.gains.get(userId);
    if (!gains) this.gains.set(userId, (gains = { memory: new Block(kernel) }));
    if (gains.cluster === cluster && gains.terms === terms && gains.key === key) {
      return gains.memory.pointer;
    }
    const { ids, width } = this.horizontal;
    const verticals = this.vertical.scatterers;
    const count = Math.max(1, terms.length);
    let at = gains.memory.reserve(8 * count * verticals.length * width);
    for (let term = 0; term < count; term++) {
      const termId = term < terms.length ? terms[term].id : 0;
      for (const { id } of verticals) {
        kernel.loops.gaussians(at, key[0] ^ userId, key[1] ^ termId, ids, id, width);
        at += 8 * width;
      }
    }
    gains.cluster = cluster;
    gains.terms = terms;
    gains.key = key;
    return gains.memory.pointer;
  }

  /** Frees the gains of users who no longer see this cluster. */
  keepOnly(links: readonly { userId: number }[]): void {
    if (this.gains.size <= links.length) return;
    const linked = new Set(links.map(({ userId }) => userId));
    for (const [userId, { memory }] of this.gains) {
      if (linked.has(userId)) continue;
      memory.release();
      this.gains.delete(userId);
    }
  }

  release(): void {
    this.keepOnly([]);
    this.horizontal.release();
    this.vertical.release();
    this.amplitudes.release();
  }
}
