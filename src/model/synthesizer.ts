import { Block, Kernel } from '../kernel/kernel.js';
import { antennaCount, meanColumnPower } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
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
  private links: readonly Link[] | undefined;
  private linksByCluster = new Map<number, Link[]>();
  private readonly seedKey: string;

  constructor(readonly scenario: Scenario) {
    this.users = Array.from(
      { length: scenario.users.count },
      () => new UserRays(this.kernel, scenario),
    );
    this.seedKey = `${scenario.seed}`;
  }

  /** H as a new complex64 array, antennas × users by rows. */
  channel(world: WorldState): Float32Array {
    const { kernel, scenario, users } = this;
    const { axis } = scenario.evolution;
    // Off the time axis every frame has gains of its own.
    const draws = axis === 'time' ? this.seedKey : `${this.seedKey}/frame/${world.index}`;
    if (world.links !== this.links) this.groupLinks(world.links, axis === 'independent');
    for (const user of world.users) users[user.id].update(user, world.time, draws);

    const length = 2 * antennaCount(scenario) * users.length;
    const H = this.output.reserve(4 * length);
    kernel.f32.fill(0, H / 4, H / 4 + length);
    const power = meanColumnPower(scenario);
    for (const cluster of world.clusters) {
      const links = this.linksByCluster.get(cluster.id);
      if (!links) continue;
      let rays = this.clusters.get(cluster.id);
      if (!rays) {
        rays = new ClusterRays(kernel, this.scratch, scenario, cluster);
        this.clusters.set(cluster.id, rays);
      }
      rays.update(cluster, world.time, draws);
      for (const { userId, weight } of links) {
        if (!users[userId].silent) rays.addTo(H, userId, users[userId], Math.sqrt(power * weight));
      }
    }
    return kernel.f32.slice(H / 4, H / 4 + length);
  }

  /** `newWorld` says that ids no longer name the clusters they named before. */
  private groupLinks(links: readonly Link[], newWorld: boolean): void {
    this.links = links;
    this.linksByCluster = new Map();
    for (const link of links) {
      const group = this.linksByCluster.get(link.clusterId);
      if (group) group.push(link);
      else this.linksByCluster.set(link.clusterId, [link]);
    }
    for (const [id, rays] of this.clusters) {
      const group = this.linksByCluster.get(id);
      if (group && !newWorld) {
        rays.keepOnly(group);
      } else {
        rays.release();
        this.clusters.delete(id);
      }
    }
  }
}
