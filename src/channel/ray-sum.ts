import { Block, type Kernel, type Pointer } from '../kernel/kernel.js';
import { scatteredShare } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { compareLinks } from '../world/apply-events.js';
import type { Link, World, WorldState } from '../world/types.js';
import type { RayContext } from './array-rays.js';
import { ClusterRays } from './cluster-rays.js';
import { FootprintRays } from './footprint-rays.js';
import type { PathSums } from './path-sums.js';
import { SharedGainTools } from './shared-gains.js';
import { UserRays } from './user-rays.js';

/**
 * The sum over the rays of all clusters, which has the distribution of eq. 3 and eq. 4. What it
 * keeps between frames changes its speed, never its result.
 */
export class RaySum {
  /** By cluster id, for the clusters that somebody sees. */
  private readonly clusters = new Map<number, ClusterRays | FootprintRays>();
  private readonly context: RayContext;
  private readonly users: UserRays[];
  private readonly sharing: SharedGainTools | undefined;
  private links: readonly Link[] = [];
  private readonly seedKey: string;

  /** With `apart`, each path's gains stay in `pathSums`, and H is not touched. */
  constructor(
    kernel: Kernel,
    private readonly scenario: Scenario,
    apart: boolean,
  ) {
    this.context = { kernel, scratch: new Block(kernel), scenario, apart };
    const length = scenario.site ? 0 : scenario.users.count;
    this.users = Array.from({ length }, () => new UserRays(kernel, scenario));
    if (scenario.clusters.gains === 'shared') this.sharing = new SharedGainTools(kernel, scenario);
    this.seedKey = `${scenario.seed}`;
  }

  /** Adds the world's rays to the matrix at `H`, which must be the same one each time. */
  addTo(H: Pointer, world: World): void {
    const { scenario, users } = this;
    const { axis } = scenario.evolution;
    // Off the time axis every frame has gains of its own.
    const draws = axis === 'time' ? this.seedKey : `${this.seedKey}/frame/${world.index}`;
    const newWorld = axis === 'independent';
    if (newWorld || !this.reweigh(world.links)) this.relink(world, newWorld);
    this.links = world.links;
    let usersChanged = false;
    const { dopplerTime, userPositions, userGains } = world;
    const share = scatteredShare(scenario);
    for (const user of scenario.site ? [] : world.users) {
      if (users[user.id].update(user, dopplerTime, draws, share * (userGains?.[user.id] ?? 1)))
        usersChanged = true;
    }
    const frame = { time: dopplerTime, draws, users, usersChanged, userPositions, userGains };
    for (const cluster of world.clusters) this.clusters.get(cluster.id)?.addTo(H, cluster, frame);
  }

  /** One for each of a cluster's sub-paths, or none if nobody sees it. */
  pathSums(clusterId: number): readonly PathSums[] {
    return this.clusters.get(clusterId)?.array.pathSums ?? [];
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
        (this.scenario.site
          ? new FootprintRays(this.context, cluster)
          : new ClusterRays(this.context, cluster, this.sharing));
      this.clusters.set(cluster.id, rays);
      rays.setLinks(group);
    }
  }
}
