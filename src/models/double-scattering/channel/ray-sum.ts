import { Block, type Kernel, type Pointer } from '../../../kernel/kernel.js';
import { scatteredShare } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import { compareLinks } from '../../apply-events.js';
import type { CompactCluster, CompactWorld, Members } from '../world/compact.js';
import { RandomKey } from '../../random-key.js';
import type { Link } from '../../world.js';
import type { RayContext } from './array-rays.js';
import { ClusterRays, type LinkRays } from './cluster-rays.js';
import { FootprintRays } from '../site/footprint-rays.js';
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
  /** Every trial has new clusters and links, and making these anew would slow it down. */
  private readonly spareClusters: (ClusterRays | FootprintRays)[] = [];
  private readonly spareLinks: LinkRays[] = [];
  private readonly context: RayContext;
  private readonly users: UserRays[];
  private readonly sharing: SharedGainTools | undefined;
  /** The last frame's, unless a subscriber had taken one of their clusters out of its world. */
  private links: readonly Link[] | undefined = [];
  private readonly seedKey: RandomKey;
  /** How the keys of the users' and the clusters' gains begin, and the frame that they are for. */
  private draws: { frame: number; users: RandomKey; clusters: RandomKey } | undefined;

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
    this.seedKey = RandomKey.of(scenario.seed);
  }

  /** Adds the world's rays to the matrix at `H`, which must be the same one each time. */
  addTo(H: Pointer, world: CompactWorld): void {
    const { members, links } = world;
    const { scenario, users } = this;
    const { axis } = scenario.evolution;
    // Off the time axis every frame has gains of its own.
    const drawn = axis === 'time' ? -1 : world.index;
    if (this.draws?.frame !== drawn) {
      const key = drawn < 0 ? this.seedKey : this.seedKey.and('/frame/', drawn);
      this.draws = { frame: drawn, users: key.and('/user/'), clusters: key.and('/cluster/') };
    }
    const newWorld = axis === 'independent';
    const allLinked = (!newWorld && this.reweigh(links)) || this.relink(members, links, newWorld);
    this.links = allLinked ? links : undefined;
    let usersChanged = false;
    const { dopplerTime, userPositions, userGains } = world;
    const share = scatteredShare(scenario);
    for (const user of scenario.site ? [] : members.users) {
      if (
        users[user.id].update(
          user,
          dopplerTime,
          this.draws.users,
          share * (userGains?.[user.id] ?? 1),
        )
      )
        usersChanged = true;
    }
    const draws = this.draws.clusters;
    const frame = { time: dopplerTime, draws, users, usersChanged, userPositions, userGains };
    for (const cluster of members.clusters)
      this.clusters.get(cluster.shape.id)?.addTo(H, cluster, frame);
  }

  /** One for each of a cluster's sub-paths, or none if nobody sees it. */
  pathSums(clusterId: number): readonly PathSums[] {
    return this.clusters.get(clusterId)?.array.pathSums ?? [];
  }

  /** In a fade the links stay and only their weights move. Returns false if more has changed. */
  private reweigh(links: readonly Link[]): boolean {
    const before = this.links;
    if (links === before) return true;
    if (links.length !== before?.length) return false;
    for (let i = 0; i < links.length; i++) {
      if (links[i] === before[i]) continue;
      if (compareLinks(links[i], before[i]) !== 0) return false;
      this.clusters.get(links[i].clusterId)!.reweigh(links[i]);
    }
    return true;
  }

  /** `newWorld` says that ids no longer name the clusters they named before. Returns whether every link has a cluster. */
  private relink({ clusters }: Members, links: readonly Link[], newWorld: boolean): boolean {
    const groups = new Map<number, Link[]>();
    for (const link of links) {
      const group = groups.get(link.clusterId);
      if (group) group.push(link);
      else groups.set(link.clusterId, [link]);
    }
    this.clusters.forEach((rays, id) => {
      if (groups.has(id) && !newWorld) return;
      rays.clear();
      this.spareClusters.push(rays);
      if (!newWorld) this.clusters.delete(id);
    });
    if (newWorld) this.clusters.clear();
    let linked = 0;
    for (const cluster of clusters) {
      const group = groups.get(cluster.shape.id);
      if (!group) continue;
      (this.clusters.get(cluster.shape.id) ?? this.begin(cluster)).setLinks(group);
      linked += group.length;
    }
    return linked === links.length;
  }

  private begin(cluster: CompactCluster): ClusterRays | FootprintRays {
    const rays =
      this.spareClusters.pop() ??
      (this.scenario.site
        ? new FootprintRays(this.context)
        : new ClusterRays(this.context, this.sharing, this.spareLinks));
    rays.begin(cluster);
    this.clusters.set(cluster.shape.id, rays);
    return rays;
  }
}
