// On a site, a user sees the clusters in whose footprints it stands.
import { widenedArea } from '../scenario/coverage.js';
import { DEFAULT_XPR_DB } from '../scenario/defaults.js';
import { isPolarized } from '../scenario/derived.js';
import { MAX_GAIN_DB } from '../scenario/limits.js';
import type { ListedCluster, Scenario, Site } from '../scenario/types.js';
import type { EvolvingCluster } from './clusters-and-users.js';
import { fadeSecondsOf, PresenceTracker } from './presence.js';
import { draw, keyedUniform } from './random.js';
import type { Cluster, Footprint, Link } from './types.js';

/** What a cluster has only on a site. */
export function drawFootprint(
  scenario: Scenario,
  clusterKey: string,
  listed: ListedCluster,
): Pick<Cluster, 'footprint' | 'shadowingDb' | 'xprDb'> {
  const { site, clusters } = scenario;
  if (!site) return {};
  const uniform = keyedUniform(`${clusterKey}/footprint`);
  const [x, y] = widenedArea(site).map((range) => draw({ uniform: range }, uniform));
  const { xM = x, yM = y } = listed.footprint ?? {};
  const shadowingDb = draw({ normal: { mean: 0, sigma: site.shadowingDb } }, uniform);
  const xprDb = isPolarized(scenario)
    ? Math.max(-MAX_GAIN_DB, Math.min(MAX_GAIN_DB, draw(clusters.xprDb ?? DEFAULT_XPR_DB, uniform)))
    : undefined;
  return { footprint: { xM, yM, radiusM: site.footprintM }, shadowingDb, xprDb };
}

interface Disc extends Footprint {
  readonly cluster: EvolvingCluster;
  readonly strength: number;
  readonly tracker: PresenceTracker;
}

const NONE: readonly Disc[] = [];

/**
 * Finds each user's links. The ground is cut into squares, and each square lists the footprints that
 * may reach it, so a user's search does not grow with the size of the site.
 */
export class FootprintVisibility {
  private clusters: readonly EvolvingCluster[] | undefined;
  private discs = new Map<EvolvingCluster, Disc>();
  private readonly squares = new Map<number, Disc[]>();
  private positions: Float64Array = new Float64Array();
  private links: readonly Link[] = [];
  private readonly site: Site;
  private readonly side: number;

  constructor(private readonly scenario: Scenario) {
    this.site = scenario.site!;
    this.side = 2 * this.site.footprintM;
  }

  /** It returns the same array for as long as nobody moves and nothing fades. */
  linksAt(
    clusters: readonly EvolvingCluster[],
    time: number,
    positions: Float64Array,
  ): readonly Link[] {
    const { scenario } = this;
    let changed = clusters !== this.clusters;
    if (changed) this.replaceDiscs(clusters);
    const fade = fadeSecondsOf(scenario);
    for (const { cluster, tracker } of this.discs.values())
      if (tracker.advance(scenario, cluster.state, time, fade)) changed = true;
    if (!changed && positions.every((value, i) => value === this.positions[i])) return this.links;
    this.positions = positions.slice();
    const links: Link[] = [];
    for (let user = 0; 3 * user < positions.length; user++)
      this.addLinks(links, user, positions[3 * user], positions[3 * user + 1]);
    return (this.links = links);
  }

  /** With u = presence · rim · strength, a link's weight is u/Σu · min(1, Σ presence · rim). */
  private addLinks(links: Link[], userId: number, x: number, y: number): void {
    const { footprintM, edgeM } = this.site;
    const first = links.length;
    let [filled, total] = [0, 0];
    for (const disc of this.squares.get(this.squareAt(x, y)) ?? NONE) {
      const depth = footprintM - Math.sqrt((x - disc.xM) ** 2 + (y - disc.yM) ** 2);
      if (depth <= 0) continue;
      const rim = depth >= edgeM ? 1 : Math.sin((Math.PI / 2) * (depth / edgeM)) ** 2;
      const seen = disc.tracker.presence * rim;
      if (seen === 0) continue;
      const weight = seen * disc.strength;
      filled += seen;
      total += weight;
      links.push({
        userId,
        clusterId: disc.cluster.state.id,
        azimuthDeg: 0,
        elevationDeg: 0,
        weight,
      });
    }
    const scale = Math.min(1, filled) / total;
    for (let i = first; i < links.length; i++) (links[i] as { weight: number }).weight *= scale;
  }

  /** Far-off squares may share a number, which only lengthens their list. */
  private squareAt(x: number, y: number, right = 0, up = 0): number {
    const [column, row] = [Math.floor(x / this.side) + right, Math.floor(y / this.side) + up];
    return ((column & 0x7fff) << 15) | (row & 0x7fff);
  }

  /** Each square's list is in order of cluster id, as a user's links must be. */
  private replaceDiscs(clusters: readonly EvolvingCluster[]): void {
    const known = this.discs;
    this.clusters = clusters;
    this.discs = new Map();
    this.squares.clear();
    for (const cluster of clusters.toSorted((a, b) => a.state.id - b.state.id)) {
      const disc = known.get(cluster) ?? discOf(cluster);
      this.discs.set(cluster, disc);
      // A square is as wide as a disc, so a disc reaches at most two each way.
      for (let corner = 0; corner < 4; corner++) {
        const square = this.squareAt(
          disc.xM - disc.radiusM,
          disc.yM - disc.radiusM,
          corner & 1,
          corner >> 1,
        );
        const list = this.squares.get(square);
        if (list) list.push(disc);
        else this.squares.set(square, [disc]);
      }
    }
  }
}

function discOf(cluster: EvolvingCluster): Disc {
  const { xM, yM, radiusM } = cluster.state.footprint!;
  const strength = 10 ** (cluster.state.shadowingDb! / 10);
  return { xM, yM, radiusM, cluster, strength, tracker: new PresenceTracker() };
}
