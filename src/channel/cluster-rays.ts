import { Block, type Kernel, type Pointer } from '../kernel/kernel.js';
import { type Job, Patch } from '../kernel/grid-sum.js';
import { type Grid, gridOf, meanColumnPower } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { DelayedSums } from './subcarriers.js';
import { anglesOf, taper } from '../world/geometry.js';
import { NearSteering } from './near-field.js';
import { fadeSecondsOf } from '../world/presence.js';
import { type GainKey, gainKey } from '../world/random.js';
import { RayBank } from './scatterer-rays.js';
import type { Cluster, Link, Scatterer } from '../world/types.js';
import type { UserRays } from './user-rays.js';

/** Smaller taper amplitudes (−600 dB) become zero, which keeps slow subnormals out of products. */
const FAINTEST_AMPLITUDE = 1e-30;

/** A ULA is a UPA with one row, and one vertical scatterer that lives for ever. */
const BROADSIDE: readonly Scatterer[] = [{ id: 0, bornAt: 0, diesAt: Infinity, dopplerHz: 0 }];

/** One user's link to the cluster. */
interface Path {
  readonly userId: number;
  amplitude: number;
  /** Its place in the patch; −1 while the user is silent. */
  job: number;
  /** G, user scatterers × vertical × horizontal, and what it was drawn for. */
  readonly gains: Block;
  drawnFor: Cluster | undefined;
  terms: readonly Scatterer[] | undefined;
  key: GainKey | undefined;
}

/** One cluster's part of the ray sum. Tables and gains are rebuilt only at a birth or a death. */
export class ClusterRays {
  /** In a wideband channel the rays are summed here, and not into H. */
  readonly delayed: DelayedSums | undefined;
  private readonly near: NearSteering | undefined;
  private readonly horizontal: RayBank;
  private readonly vertical: RayBank;
  /** √ρ, column by column. */
  private readonly amplitudes: Block;
  /** In order of user. */
  private paths: Path[] = [];
  private readonly patch: Patch;
  /** The patch no longer matches the scatterers, the gains or the links. */
  private stale = true;
  private readonly grid: Grid;
  private readonly planar: boolean;
  private readonly rowBytes: number;
  private readonly power: number;
  private draws = '';
  private key: GainKey = [0, 0];

  constructor(
    private readonly kernel: Kernel,
    scratch: Block,
    scenario: Scenario,
    private cluster: Cluster,
  ) {
    this.horizontal = new RayBank(kernel, fadeSecondsOf(scenario));
    this.vertical = new RayBank(kernel, fadeSecondsOf(scenario));
    this.patch = new Patch(kernel, scratch);
    this.near =
      cluster.rangeM === undefined ? undefined : new NearSteering(kernel, scenario, cluster);
    this.delayed = scenario.wideband && new DelayedSums(kernel, scenario, cluster);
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
    const presence = this.horizontal.turnTo(time) * (this.planar ? this.vertical.turnTo(time) : 1);
    this.delayed?.clear();
    this.patch.add(1 / Math.sqrt(presence));
  }

  /** Takes the links to this cluster, in order of user, and frees the gains of those that are gone. */
  setLinks(links: readonly Link[]): void {
    const old = this.paths;
    this.stale ||= links.length !== old.length;
    let at = 0;
    this.paths = links.map(({ userId, weight }) => {
      while (at < old.length && old[at].userId < userId) old[at++].gains.release();
      const path: Path =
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
      this.stale ||= amplitude !== path.amplitude;
      path.amplitude = amplitude;
      return path;
    });
    while (at < old.length) old[at++].gains.release();
  }

  /** Takes the new weight of a link that it already has. */
  reweigh({ userId, weight }: Link): void {
    let at = 0;
    while (this.paths[at].userId !== userId) at++;
    const path = this.paths[at];
    path.amplitude = Math.sqrt(this.power * weight);
    if (!this.stale && path.job >= 0) this.patch.rescale(path.job, path.amplitude);
  }

  release(): void {
    this.setLinks([]);
    this.horizontal.release();
    this.vertical.release();
    this.amplitudes.release();
    this.patch.release();
    this.near?.release();
    this.delayed?.release();
  }

  private load(cluster: Cluster, draws: string): void {
    const { horizontal, vertical, grid } = this;
    const { scatterers, verticalScatterers, region, spreadDeg } = (this.cluster = cluster);
    if (draws !== this.draws) this.key = gainKey(`${draws}/cluster/${cluster.id}/gains`);
    this.draws = draws;
    this.stale = true;
    const [newAcross, newDown] = [
      scatterers !== horizontal.scatterers,
      this.planar && verticalScatterers !== vertical.scatterers,
    ];
    if (!newAcross && !newDown) return;
    const azimuths = anglesOf(scatterers, cluster.azimuthDeg, spreadDeg);
    const elevations = this.planar
      ? anglesOf(verticalScatterers, cluster.elevationDeg, spreadDeg)
      : [0];
    if (newAcross) horizontal.load(scatterers);
    if (newDown) vertical.load(verticalScatterers);
    if (this.near) return this.near.aim(azimuths, elevations, horizontal.width);
    if (newAcross) horizontal.steer(azimuths, grid.columnSpacing, region.columns);
    if (newDown) vertical.steer(elevations, grid.rowSpacing, region.rows);
  }

  /** Eq. 13 is a Kronecker product, so a UPA's sum is one across the region and then one down it. */
  private record(H: Pointer, users: readonly UserRays[]): void {
    const { horizontal, vertical, grid, rowBytes } = this;
    const { firstColumn, columns, firstRow, rows } = this.cluster.region;
    const corner = H + (firstRow * grid.columns + firstColumn) * rowBytes;
    const apart = this.delayed?.arrange(this.paths.map(({ userId }) => userId));
    const jobs: Job[] = [];
    for (let i = 0; i < this.paths.length; i++) {
      const path = this.paths[i];
      const { silent, terms, weights } = users[path.userId];
      path.job = silent ? -1 : jobs.length;
      if (silent) continue;
      if (path.drawnFor !== this.cluster || path.terms !== terms || path.key !== this.key)
        this.drawGains(path, terms);
      const termCount = Math.max(1, terms.length);
      jobs.push({
        out: apart ? apart[i] : corner + 8 * path.userId,
        terms: path.gains.pointer,
        weights,
        termCount,
        scale: path.amplitude,
      });
    }
    const across = horizontal.waves(columns, apart ? 8 : rowBytes, horizontal.phasors);
    const down = vertical.waves(
      rows,
      apart ? 8 * columns : grid.columns * rowBytes,
      vertical.amplitudes,
    );
    this.patch.record(
      across,
      down,
      horizontal.width,
      this.amplitudes.pointer,
      jobs,
      this.near?.table,
    );
    this.stale = false;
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
