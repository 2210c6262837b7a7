import { Block, type Kernel, type Pointer } from '../kernel/kernel.js';
import { type Grid, gridOf, meanColumnPower } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { anglesOf, peakOffset, taper } from './geometry.js';
import { fadeSecondsOf } from './presence.js';
import { type GainKey, gainKey } from './random.js';
import { RayBank } from './ray-bank.js';
import type { Cluster, Link, Scatterer } from './types.js';
import type { UserRays } from './user-rays.js';

/** Smaller taper amplitudes (−600 dB) become zero, which keeps slow subnormals out of products. */
const FAINTEST_AMPLITUDE = 1e-30;

/** A ULA is a UPA with one row, and one vertical scatterer that lives for ever. */
const BROADSIDE: readonly Scatterer[] = [{ id: 0, bornAt: 0, diesAt: Infinity, dopplerHz: 0 }];

/** One user's link to the cluster. */
interface Path {
  readonly userId: number;
  amplitude: number;
  /** G, user scatterers × vertical × horizontal, and what it was drawn for. */
  readonly gains: Block;
  drawnFor: Cluster | undefined;
  terms: readonly Scatterer[] | undefined;
  key: GainKey | undefined;
}

/** One cluster's part of the ray sum. Tables and gains are rebuilt only at a birth or a death. */
export class ClusterRays {
  private readonly horizontal: RayBank;
  private readonly vertical: RayBank;
  /** √ρ, column by column. */
  private readonly amplitudes: Block;
  /** In order of user. */
  private paths: Path[] = [];
  private readonly grid: Grid;
  private readonly planar: boolean;
  private readonly rowBytes: number;
  private readonly power: number;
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
    this.power = meanColumnPower(scenario);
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

  /** Takes the links to this cluster, in order of user, and frees the gains of those that are gone. */
  setLinks(links: readonly Link[]): void {
    const old = this.paths;
    let at = 0;
    this.paths = links.map(({ userId, weight }) => {
      while (at < old.length && old[at].userId < userId) old[at++].gains.release();
      const path: Path =
        at < old.length && old[at].userId === userId
          ? old[at++]
          : {
              userId,
              amplitude: 0,
              gains: new Block(this.kernel),
              drawnFor: undefined,
              terms: undefined,
              key: undefined,
            };
      path.amplitude = Math.sqrt(this.power * weight);
      return path;
    });
    while (at < old.length) old[at++].gains.release();
  }

  /** Adds this cluster's rays to its users' columns of the matrix at `H`. */
  addTo(H: Pointer, users: readonly UserRays[]): void {
    const { horizontal, vertical, grid, rowBytes } = this;
    const { loops } = this.kernel;
    const { firstColumn, columns, firstRow, rows } = this.cluster.region;
    const { width } = horizontal;
    const count = horizontal.scatterers.length;
    const height = vertical.scatterers.length;
    const lineBytes = 64 * horizontal.quads;
    const columnBytes = 64 * vertical.quads;
    const rays = this.scratch.reserve(height * (8 * width + lineBytes) + columns * columnBytes);
    const lines = rays + 8 * height * width;
    const line = lines + lineBytes / 2 - 8 * peakOffset(columns);
    const panel = lines + height * lineBytes;
    const corner = H + (firstRow * grid.columns + firstColumn) * rowBytes;
    const taper = this.amplitudes.pointer;

    for (const path of this.paths) {
      const { silent, terms, weights } = users[path.userId];
      if (silent) continue;
      if (path.drawnFor !== this.cluster || path.terms !== terms || path.key !== this.key)
        this.drawGains(path, terms);
      const scale = path.amplitude * this.scale;
      loops.mix(
        rays,
        path.gains.pointer,
        weights,
        Math.max(1, terms.length),
        vertical.amplitudes,
        height,
        horizontal.phasors,
        width,
        scale,
      );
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
      const out = corner + 8 * path.userId;
      if (!this.planar) {
        loops.addWeighted(out, rowBytes, line, taper, columns);
        continue;
      }
      // Eq. 13 is a Kronecker product, so each column of the region is a second, vertical ray sum.
      loops.harmonicSums(
        panel,
        line,
        columns,
        8,
        height,
        lineBytes,
        vertical.table,
        vertical.quads,
      );
      for (let column = 0; column < columns; column++) {
        const from = panel + (column + 0.5) * columnBytes - 8 * peakOffset(rows);
        loops.addWeighted(
          out + column * rowBytes,
          grid.columns * rowBytes,
          from,
          taper + 4 * column * rows,
          rows,
        );
      }
    }
  }

  release(): void {
    this.setLinks([]);
    this.horizontal.release();
    this.vertical.release();
    this.amplitudes.release();
  }

  private drawGains(path: Path, terms: readonly Scatterer[]): void {
    const { kernel, key } = this;
    const { ids, width } = this.horizontal;
    const verticals = this.vertical.scatterers;
    const count = Math.max(1, terms.length);
    let at = path.gains.reserve(8 * count * verticals.length * width);
    for (let term = 0; term < count; term++) {
      const termId = term < terms.length ? terms[term].id : 0;
      for (const { id } of verticals) {
        kernel.loops.gaussians(at, key[0] ^ path.userId, key[1] ^ termId, ids, id, width);
        at += 8 * width;
      }
    }
    path.drawnFor = this.cluster;
    path.terms = terms;
    path.key = key;
  }
}
