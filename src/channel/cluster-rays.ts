import { type GaussianKey, gaussianKey } from '../kernel/gaussian-key.js';
import { type GridSumJob, GridSum } from '../kernel/grid-sum.js';
import { Block, type Kernel, type Pointer } from '../kernel/kernel.js';
import { type Grid, gridOf, meanColumnPower } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { anglesOf } from '../world/geometry.js';
import { fadeSecondsOf } from '../world/presence.js';
import type { Cluster, Link, Scatterer } from '../world/types.js';
import { NearFieldSteering } from './near-field.js';
import { ScattererRays } from './scatterer-rays.js';
import { SubcarrierSums } from './subcarriers.js';
import { taper } from './taper.js';
import type { UserRays } from './user-rays.js';

/** Smaller taper amplitudes (−600 dB) become zero, which keeps slow subnormals out of products. */
const MIN_AMPLITUDE = 1e-30;

/** A ULA is a UPA with one row, and one vertical scatterer that lives for ever. */
const BROADSIDE: readonly Scatterer[] = [{ id: 0, bornAt: 0, diesAt: Infinity, dopplerHz: 0 }];

/** One user's link to the cluster. */
interface LinkRays {
  readonly userId: number;
  amplitude: number;
  /** Its place in the grid sum; −1 while the user is silent. */
  job: number;
  /** G, user scatterers × vertical × horizontal, and what it was drawn for. */
  readonly gains: Block;
  drawnFor: Cluster | undefined;
  terms: readonly Scatterer[] | undefined;
  key: GaussianKey | undefined;
}

/** One cluster's part of the ray sum. Tables and gains are rebuilt only at a birth or a death. */
export class ClusterRays {
  /** In a wideband channel the rays are summed here, and not into H. */
  readonly subcarrierSums: SubcarrierSums | undefined;
  private readonly nearField: NearFieldSteering | undefined;
  private readonly horizontal: ScattererRays;
  private readonly vertical: ScattererRays;
  /** √ρ, column by column. */
  private readonly amplitudes: Block;
  /** In order of user. */
  private links: LinkRays[] = [];
  private readonly sum: GridSum;
  /** The grid sum no longer matches the scatterers, the gains or the links. */
  private stale = true;
  private readonly grid: Grid;
  private readonly planar: boolean;
  private readonly rowBytes: number;
  private readonly power: number;
  private draws = '';
  private key: GaussianKey = [0, 0];

  constructor(
    private readonly kernel: Kernel,
    scratch: Block,
    scenario: Scenario,
    private cluster: Cluster,
  ) {
    this.horizontal = new ScattererRays(kernel, fadeSecondsOf(scenario));
    this.vertical = new ScattererRays(kernel, fadeSecondsOf(scenario));
    this.sum = new GridSum(kernel, scratch);
    this.nearField =
      cluster.rangeM === undefined ? undefined : new NearFieldSteering(kernel, scenario, cluster);
    this.subcarrierSums = scenario.wideband && new SubcarrierSums(kernel, scenario, cluster);
    this.grid = gridOf(scenario.array);
    this.planar = scenario.array.type === 'upa';
    this.rowBytes = 8 * scenario.users.count;
    this.power = meanColumnPower(scenario);
    if (!this.planar) {
      this.vertical.load(BROADSIDE);
      this.vertical.advanceTo(0);
    }
    const { rows, columns } = cluster.region;
    this.amplitudes = new Block(kernel);
    const first = this.amplitudes.reserve(4 * rows * columns) / 4;
    const powers = taper(scenario, cluster);
    for (let i = 0; i < powers.length; i++) {
      const amplitude = Math.sqrt(powers[i]);
      const at = first + (i % columns) * rows + Math.floor(i / columns);
      kernel.f32[at] = amplitude < MIN_AMPLITUDE ? 0 : amplitude;
    }
  }

  /**
   * Adds this cluster's rays to its users' columns of the matrix at `H`. `draws` starts the random
   * keys of this frame's gains, and `usersChanged` says that some user's terms are not as before.
   */
  addTo(
    H: Pointer,
    cluster: Cluster,
    time: number,
    draws: string,
    users: readonly UserRays[],
    usersChanged: boolean,
  ): void {
    if (cluster !== this.cluster || draws !== this.draws) this.load(cluster, draws);
    if (this.stale || usersChanged) this.record(H, users);
    const presence =
      this.horizontal.advanceTo(time) * (this.planar ? this.vertical.advanceTo(time) : 1);
    this.subcarrierSums?.clear();
    this.sum.add(1 / Math.sqrt(presence));
  }

  /** Takes the links to this cluster, in order of user, and frees the gains of those that are gone. */
  setLinks(links: readonly Link[]): void {
    const old = this.links;
    this.stale ||= links.length !== old.length;
    let at = 0;
    this.links = links.map(({ userId, weight }) => {
      while (at < old.length && old[at].userId < userId) old[at++].gains.release();
      const link: LinkRays =
        at < old.length && old[at].userId === userId
          ? old[at++]
          : {
              userId,
              amplitude: NaN,
              job: -1,
              gains: new Block(this.kernel),
              drawnFor: undefined,
              terms: undefined,
              key: undefined,
            };
      const amplitude = Math.sqrt(this.power * weight);
      this.stale ||= amplitude !== link.amplitude;
      link.amplitude = amplitude;
      return link;
    });
    while (at < old.length) old[at++].gains.release();
  }

  /** Takes the new weight of a link that it already has. */
  reweigh({ userId, weight }: Link): void {
    let at = 0;
    while (this.links[at].userId !== userId) at++;
    const link = this.links[at];
    link.amplitude = Math.sqrt(this.power * weight);
    if (!this.stale && link.job >= 0) this.sum.rescale(link.job, link.amplitude);
  }

  release(): void {
    this.setLinks([]);
    this.horizontal.release();
    this.vertical.release();
    this.amplitudes.release();
    this.sum.release();
    this.nearField?.release();
    this.subcarrierSums?.release();
  }

  private load(cluster: Cluster, draws: string): void {
    const { horizontal, vertical, grid } = this;
    const { scatterers, verticalScatterers, region, spreadDeg } = (this.cluster = cluster);
    if (draws !== this.draws) this.key = gaussianKey(`${draws}/cluster/${cluster.id}/gains`);
    this.draws = draws;
    this.stale = true;
    const [newHorizontal, newVertical] = [
      scatterers !== horizontal.scatterers,
      this.planar && verticalScatterers !== vertical.scatterers,
    ];
    if (!newHorizontal && !newVertical) return;
    const azimuths = anglesOf(scatterers, cluster.azimuthDeg, spreadDeg);
    const elevations = this.planar
      ? anglesOf(verticalScatterers, cluster.elevationDeg, spreadDeg)
      : [0];
    if (newHorizontal) horizontal.load(scatterers);
    if (newVertical) vertical.load(verticalScatterers);
    if (this.nearField) return this.nearField.steer(azimuths, elevations, horizontal.width);
    if (newHorizontal) horizontal.steer(azimuths, grid.columnSpacing, region.columns);
    if (newVertical) vertical.steer(elevations, grid.rowSpacing, region.rows);
  }

  /** Eq. 13 is a Kronecker product, so a UPA's sum is a horizontal one and then a vertical one. */
  private record(H: Pointer, users: readonly UserRays[]): void {
    const { horizontal, vertical, grid, rowBytes } = this;
    const { firstColumn, columns, firstRow, rows } = this.cluster.region;
    const corner = H + (firstRow * grid.columns + firstColumn) * rowBytes;
    const apart = this.subcarrierSums?.arrange(this.links.map(({ userId }) => userId));
    const jobs: GridSumJob[] = [];
    for (let i = 0; i < this.links.length; i++) {
      const link = this.links[i];
      const { silent, terms, weights } = users[link.userId];
      link.job = silent ? -1 : jobs.length;
      if (silent) continue;
      if (link.drawnFor !== this.cluster || link.terms !== terms || link.key !== this.key)
        this.drawGains(link, terms);
      const termCount = Math.max(1, terms.length);
      jobs.push({
        out: apart ? apart[i] : corner + 8 * link.userId,
        terms: link.gains.pointer,
        weights,
        termCount,
        scale: link.amplitude,
      });
    }
    const horizontalRays = horizontal.rays(columns, apart ? 8 : rowBytes, horizontal.phasors);
    const verticalRays = vertical.rays(
      rows,
      apart ? 8 * columns : grid.columns * rowBytes,
      vertical.amplitudes,
    );
    this.sum.record(
      horizontalRays,
      verticalRays,
      horizontal.width,
      this.amplitudes.pointer,
      jobs,
      this.nearField?.table,
    );
    this.stale = false;
  }

  private drawGains(link: LinkRays, terms: readonly Scatterer[]): void {
    const { kernel, key } = this;
    const { ids, width } = this.horizontal;
    const verticals = this.vertical.scatterers;
    const count = Math.max(1, terms.length);
    let at = link.gains.reserve(8 * count * verticals.length * width);
    for (let term = 0; term < count; term++) {
      const termId = term < terms.length ? terms[term].id : 0;
      for (const { id } of verticals) {
        kernel.loops.gaussians(at, key[0] ^ link.userId, key[1] ^ termId, ids, id, width);
        at += 8 * width;
      }
    }
    link.drawnFor = this.cluster;
    link.terms = terms;
    link.key = key;
  }
}
