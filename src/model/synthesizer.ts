import { Block, Kernel } from '../kernel/kernel.js';
import { antennaCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { compareLinks } from './apply-events.js';
import { ClusterRays } from './cluster-rays.js';
import type { Link, WorldState } from './types.js';
import { UserRays } from './user-rays.js';

/**
 * Turns world states into channel matrices by the ray sum of docs/model.md, which has the
 * distribution of eqs. 3 and 4. What it keeps between frames changes its speed, never its result.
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

  constructor(readonly scenario: Scenario) {
    this.users = Array.from(
      { length: scenario.users.count },
      () => new UserRays(this.kernel, scenario),
    );
    this.seedKey = `${scenario.seed}`;
  }

  /** H in complex64, antennas × users by rows. It is valid until the next call. */
  channel(world: WorldState): Float32Array {
    const { kernel, scenario, users } = this;
    const { axis } = scenario.evolution;
    // Off the time axis every frame has gains of its own.
    const draws = axis === 'time' ? this.seedKey : `${this.seedKey}/frame/${world.index}`;
    const newWorld = axis === 'independent';
    if (newWorld || !this.reweigh(world.links)) this.relink(world, newWorld);
    this.links = world.links;
    let usersChanged = false;
    for (const user of world.users) {
      if (users[user.id].update(user, world.time, draws)) usersChanged = true;
    }

    const length = 2 * antennaCount(scenario) * users.length;
    const H = this.output.reserve(4 * length);
    kernel.f32.fill(0, H / 4, H / 4 + length);
    for (const cluster of world.clusters) {
      this.clusters.get(cluster.id)?.addTo(H, cluster, world.time, draws, users, usersChanged);
    }
    return kernel.f32.subarray(H / 4, H / 4 + length);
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
