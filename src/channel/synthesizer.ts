import { Block, Kernel } from '../kernel/kernel.js';
import { antennaCount, scatteredShare, subcarrierCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { compareLinks } from '../world/apply-events.js';
import type { Link, World, WorldState } from '../world/types.js';
import { ClusterRays } from './cluster-rays.js';
import { LineOfSightRays } from './line-of-sight.js';
import { UserRays } from './user-rays.js';

/**
 * Turns world states into channel matrices by the ray sum of docs/reference/model.md, which has the
 * distribution of eq. 3 and eq. 4. What it keeps between frames changes its speed, never its result.
 */
export class Synthesizer {
  private readonly kernel = new Kernel();
  private readonly scratch = new Block(this.kernel);
  private readonly output = new Block(this.kernel);
  private readonly users: UserRays[];
  /** By cluster id, for the clusters that somebody sees. */
  private readonly clusters = new Map<number, ClusterRays>();
  private links: readonly Link[] = [];
  private readonly seedKey: string;
  private readonly direct: LineOfSightRays | undefined;

  constructor(readonly scenario: Scenario) {
    this.users = Array.from(
      { length: scenario.users.count },
      () => new UserRays(this.kernel, scenario),
    );
    this.seedKey = `${scenario.seed}`;
    this.direct = scenario.lineOfSight && new LineOfSightRays(this.kernel, scenario);
  }

  /** Sets `out` to H in complex64, subcarriers × antennas × users. */
  channel(world: World, out: Float32Array): void {
    const { kernel, scenario, users } = this;
    const { axis } = scenario.evolution;
    // Off the time axis every frame has gains of its own.
    const draws = axis === 'time' ? this.seedKey : `${this.seedKey}/frame/${world.index}`;
    const newWorld = axis === 'independent';
    if (newWorld || !this.reweigh(world.links)) this.relink(world, newWorld);
    this.links = world.links;
    let usersChanged = false;
    const { dopplerTime, userGains } = world;
    const share = scatteredShare(scenario);
    for (const user of world.users) {
      if (users[user.id].update(user, dopplerTime, draws, share * (userGains?.[user.id] ?? 1)))
        usersChanged = true;
    }

    const length = 2 * antennaCount(scenario) * users.length;
    const H = this.output.reserve((scenario.wideband ? 8 : 4) * length);
    const first = H >>> 2;
    if (this.direct) this.direct.write(H, world);
    else kernel.f32.fill(0, first, first + length);
    const seen: ClusterRays[] = [];
    for (const cluster of world.clusters) {
      const rays = this.clusters.get(cluster.id);
      rays?.addTo(H, cluster, dopplerTime, draws, users, usersChanged);
      if (rays?.subcarrierSums) seen.push(rays);
    }
    const { f32 } = kernel;
    if (!scenario.wideband) return out.set(f32.subarray(first, first + length));

    // H now holds what has no delay. Each subcarrier is built behind it, within the cache.
    const built = f32.subarray(first + length, first + 2 * length);
    for (let n = 0; n < subcarrierCount(scenario); n++) {
      if (this.direct) f32.copyWithin(first + length, first, first + length);
      else built.fill(0);
      for (const { subcarrierSums: delayed } of seen) delayed!.addTo(H + 4 * length, n);
      out.set(built, n * length);
    }
  }

  /** In a fade the links stay and only their weights move. Returns false if more has changed. */
  private reweigh(links: readonly Link[]): boolean {
    const before = this.links;
    if (links === before) return true;
    if (links.length !== before.length) return false;
    for (let i = 0; i < links.length; i++) {
      if (links[i] === before[i]) continue;
      if (compareLinks(links[i], before[i]) !== 0) return false;
      this.clusters.get(links[i].clusterId)!.reweigh(links[i]);
    }
    return true;
  }

  /** `newWorld` says that ids no longer name the clusters they named before. */
  private relink({ clusters, links }: WorldState, newWorld: boolean): void {
    const groups = new Map<number, Link[]>();
    for (const link of links) {
      const group = groups.get(link.clusterId);
      if (group) group.push(link);
      else groups.set(link.clusterId, [link]);
    }
    for (const [id, rays] of this.clusters) {
      if (groups.has(id) && !newWorld) continue;
      rays.release();
      this.clusters.delete(id);
    }
    for (const cluster of clusters) {
      const group = groups.get(cluster.id);
      if (!group) continue;
      const rays =
        this.clusters.get(cluster.id) ??
        new ClusterRays(this.kernel, this.scratch, this.scenario, cluster);
      this.clusters.set(cluster.id, rays);
      rays.setLinks(group);
    }
  }
}
