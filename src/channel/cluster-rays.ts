import { type GaussianKey, gaussianKey } from '../kernel/gaussian-key.js';
import { type GridSumJob, GridSum } from '../kernel/grid-sum.js';
import { Block, type Kernel, type Pointer } from '../kernel/kernel.js';
import { type Grid, gridOf, meanColumnPower } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { pathDelaysOf } from '../world/delays.js';
import { anglesOf } from '../world/geometry.js';
import { fadeSecondsOf } from '../world/presence.js';
import type { Cluster, Link, Scatterer } from '../world/types.js';
import { NearFieldSteering } from './near-field.js';
import { ScattererRays } from './scatterer-rays.js';
import { PathSums } from './path-sums.js';
import { SharedGains, type SharedGainTools } from './shared-gains.js';
import { taper } from './taper.js';
import type { UserRays } from './user-rays.js';

/** Smaller taper amplitudes (−600 dB) become zero, which keeps slow subnormals out of products. */
const MIN_AMPLITUDE = 1e-30;

/** A ULA is a UPA with one row, and one vertical scatterer that lives for ever. */
const BROADSIDE: readonly Scatterer[] = [{ id: 0, bornAt: 0, diesAt: Infinity, dopplerHz: 0 }];

/** One user's link to the cluster. */
interface LinkRays {
  readonly userId: number;
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
  amplitude: number;
  /** Its place in the grid sums; −1 while the user is silent. */
  job: number;
  /** G, and what it was drawn for. Each sub-path has user scatterers × vertical × horizontal. */
  readonly gains: Block;
  drawnFor: Cluster | undefined;
  terms: readonly Scatterer[] | undefined;
  key: GaussianKey | undefined;
}

/** The rays that share one delay. A cluster without sub-paths has one of these. */
interface SubPathRays {
  readonly horizontal: ScattererRays;
  readonly nearField: NearFieldSteering | undefined;
  readonly sum: GridSum;
  /** Where the rays are summed, unless that is H itself. */
  readonly apart: PathSums | undefined;
}

/** One cluster's part of the ray sum. Tables and gains are rebuilt only at a birth or a death. */
export class ClusterRays {
  /** One for each sub-path, if they are kept apart. */
  readonly pathSums: readonly PathSums[];
  private readonly subPaths: readonly SubPathRays[];
  private scatterers: readonly Scatterer[] = [];
  private readonly vertical: ScattererRays;
  /** √ρ, column by column. */
  private readonly amplitudes: Block;
  /** In order of user. */
  private links: LinkRays[] = [];
  /** The grid sums no longer match the scatterers, the gains or the links. */
  private stale = true;
  private readonly grid: Grid;
  private readonly planar: boolean;
  private readonly rowBytes: number;
  private readonly power: number;
  private draws = '';
  private key: GaussianKey = [0, 0];
  private readonly shared: SharedGains | undefined;

  /** With `apart`, the rays are summed into `pathSums`, and not into H. */
  constructor(
    private readonly kernel: Kernel,
    scratch: Block,
    scenario: Scenario,
    private cluster: Cluster,
    apart: boolean,
    sharing: SharedGainTools | undefined,
  ) {
    this.shared = sharing && new SharedGains(sharing);
    this.subPaths = pathDelaysOf(cluster).map((delaySeconds) => ({
      horizontal: new ScattererRays(kernel, fadeSecondsOf(scenario)),
      nearField:
        cluster.rangeM === undefined ? undefined : new NearFieldSteering(kernel, scenario, cluster),
      sum: new GridSum(kernel, scratch),
      apart: apart ? new PathSums(kernel, scenario, cluster.region, delaySeconds) : undefined,
    }));
    this.pathSums = apart ? this.subPaths.map((subPath) => subPath.apart!) : [];
    this.vertical = new ScattererRays(kernel, fadeSecondsOf(scenario));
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
    let presence = 0;
    for (const { horizontal } of this.subPaths) presence += horizontal.advanceTo(time);
    if (this.planar) presence *= this.vertical.advanceTo(time);
    for (const { horizontal, sum, apart } of this.subPaths) {
      apart?.clear();
      if (horizontal.width > 0) sum.add(1 / Math.sqrt(presence));
    }
  }

  /** Takes the links to this cluster, in order of user, and frees the gains of those that are gone. */
  setLinks(links: readonly Link[]): void {
    const old = this.links;
    this.stale ||= links.length !== old.length;
    let at = 0;
    this.links = links.map(({ userId, azimuthDeg, elevationDeg, weight }) => {
      while (at < old.length && old[at].userId < userId) old[at++].gains.release();
      const link: LinkRays =
        at < old.length && old[at].userId === userId
          ? old[at++]
          : {
              userId,
              azimuthDeg,
              elevationDeg,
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
    if (this.stale || link.job < 0) return;
    for (const { sum } of this.subPaths) sum.rescale(link.job, link.amplitude);
  }

  release(): void {
    this.setLinks([]);
    this.vertical.release();
    this.amplitudes.release();
    for (const { horizontal, nearField, sum, apart } of this.subPaths) {
      horizontal.release();
      nearField?.release();
      sum.release();
      apart?.release();
    }
  }

  private load(cluster: Cluster, draws: string): void {
    const { vertical, grid } = this;
    const { scatterers, verticalScatterers, region, spreadDeg } = (this.cluster = cluster);
    if (draws !== this.draws) this.key = gaussianKey(`${draws}/cluster/${cluster.id}/gains`);
    this.draws = draws;
    this.stale = true;
    const newHorizontal = scatterers !== this.scatterers;
    const newVertical = this.planar && verticalScatterers !== vertical.scatterers;
    if (!newHorizontal && !newVertical) return;
    this.scatterers = scatterers;
    const azimuths = anglesOf(scatterers, cluster.azimuthDeg, spreadDeg);
    const elevations = this.planar
      ? anglesOf(verticalScatterers, cluster.elevationDeg, spreadDeg)
      : [0];
    if (newVertical) vertical.load(verticalScatterers);
    if (newVertical && cluster.rangeM === undefined)
      vertical.steer(elevations, grid.rowSpacing, region.rows);
    this.subPaths.forEach(({ horizontal, nearField }, subPath) => {
      const own = <T>(all: readonly T[]): readonly T[] =>
        this.subPaths.length === 1 ? all : all.filter((_, i) => scatterers[i].subPath === subPath);
      if (newHorizontal) horizontal.load(own(scatterers));
      if (nearField) nearField.steer(own(azimuths), elevations, horizontal.width);
      else if (newHorizontal) horizontal.steer(own(azimuths), grid.columnSpacing, region.columns);
    });
  }

  /** Eq. 13 is a Kronecker product, so a UPA's sum is a horizontal one and then a vertical one. */
  private record(H: Pointer, users: readonly UserRays[]): void {
    const { vertical, grid, rowBytes, links } = this;
    const { firstColumn, columns, firstRow, rows } = this.cluster.region;
    const corner = H + (firstRow * grid.columns + firstColumn) * rowBytes;
    let heard = 0;
    let undrawn = true;
    for (const link of links) {
      const { silent, terms } = users[link.userId];
      link.job = silent ? -1 : heard++;
      const drawn = link.drawnFor === this.cluster && link.terms === terms && link.key === this.key;
      if (silent || drawn) continue;
      if (undrawn)
        this.shared?.update(
          this.cluster,
          this.key,
          links.map(({ userId, azimuthDeg, elevationDeg }) => ({
            userId,
            azimuthDeg,
            elevationDeg,
            terms: users[userId].terms,
          })),
        );
      undrawn = false;
      this.drawGains(link, terms);
    }
    let raysBefore = 0;
    for (const { horizontal, nearField, sum, apart } of this.subPaths) {
      const places = apart?.arrange(links.map(({ userId }) => userId));
      const jobs: GridSumJob[] = [];
      for (let i = 0; i < links.length; i++) {
        const { userId, job, gains, amplitude } = links[i];
        if (job < 0) continue;
        const { terms, weights } = users[userId];
        const termCount = Math.max(1, terms.length);
        jobs.push({
          out: places ? places[i] : corner + 8 * userId,
          terms: gains.pointer + 8 * termCount * raysBefore,
          weights,
          termCount,
          scale: amplitude,
        });
      }
      sum.record(
        horizontal.rays(columns, apart ? 8 : rowBytes, horizontal.phasors),
        vertical.rays(rows, apart ? 8 * columns : grid.columns * rowBytes, vertical.amplitudes),
        horizontal.width,
        this.amplitudes.pointer,
        jobs,
        nearField?.table,
      );
      raysBefore += vertical.scatterers.length * horizontal.width;
    }
    this.stale = false;
  }

  /** Each gain is keyed by its scatterers' ids, so sub-paths only change where it is stored. */
  private drawGains(link: LinkRays, terms: readonly Scatterer[]): void {
    const { kernel, key, subPaths, shared } = this;
    const verticals = this.vertical.scatterers;
    const count = Math.max(1, terms.length);
    let widths = 0;
    for (const { horizontal } of subPaths) widths += horizontal.width;
    let at = link.gains.reserve(8 * count * verticals.length * widths);
    for (const { horizontal } of subPaths) {
      const { ids, width, scatterers } = horizontal;
      for (let term = 0; term < count; term++, at += 8 * width * verticals.length) {
        const termId = term < terms.length ? terms[term].id : 0;
        if (shared) shared.write(at, link.userId, term, verticals, scatterers, width);
        else
          for (let i = 0; i < verticals.length; i++)
            kernel.loops.gaussians(
              at + 8 * width * i,
              key[0] ^ link.userId,
              key[1] ^ termId,
              ids,
              verticals[i].id,
              width,
            );
      }
    }
    link.drawnFor = this.cluster;
    link.terms = terms;
    link.key = key;
  }
}
