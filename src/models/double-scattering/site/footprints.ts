// On a site, a user sees the clusters in whose footprints it stands.
import { fromDecibels } from '../../../exponentiation.js';
import { widenedArea } from '../../../scenario/coverage.js';
import { isPolarized } from '../../../scenario/derived.js';
import { MAX_GAIN_DB } from '../../../scenario/limits.js';
import type { ListedCluster, Scenario, Site } from '../../../scenario/types.js';
import type { RandomKey } from '../../random-key.js';
import { draw } from '../../random.js';
import type { Cluster, Link } from '../../world.js';
import { CompactCluster } from '../world/compact.js';
import { fadeSecondsOf, PresenceTracker } from '../world/presence.js';

interface LivingCluster {
  readonly id: number;
  readonly state: CompactCluster;
}

/** What a cluster has only on a site. */
export function drawFootprint(
  scenario: Scenario,
  clusterKey: RandomKey,
  listed: ListedCluster,
): Pick<Cluster, 'footprint' | 'shadowingDb' | 'xprDb'> {
  const { site, clusters } = scenario;
  if (!site) return {};
  const uniform = clusterKey.uniform('/footprint');
  const [x, y] = widenedArea(site).map((range) => draw({ uniform: range }, uniform));
  const { xM = x, yM = y } = listed.footprint ?? {};
  const shadowingDb = draw({ normal: { mean: 0, sigma: site.shadowingDb } }, uniform);
  const xprDb = isPolarized(scenario)
    ? Math.max(-MAX_GAIN_DB, Math.min(MAX_GAIN_DB, draw(clusters.xprDb!, uniform)))
    : undefined;
  return { footprint: { xM, yM, radiusM: site.footprintM }, shadowingDb, xprDb };
}

/** A footprint, and its cluster's presence. */
class Disc extends PresenceTracker {
  readonly id: number;
  readonly strength: number;

  constructor(readonly cluster: LivingCluster) {
    super();
    this.id = cluster.id;
    this.strength = fromDecibels(cluster.state.shape.shadowingDb!);
  }
}

/** The discs that may reach a square of ground, in order of cluster id, as a user's links must be. */
interface Square {
  readonly discs: Disc[];
  /** Their x and y, side by side in memory, since most are only looked at and passed over. */
  readonly centres: number[];
}

/**
 * Finds each user's links. The ground is cut into squares, and each square lists the footprints that
 * may reach it, so a user's search does not grow with the size of the site.
 */
export class FootprintVisibility {
  private clusters: readonly LivingCluster[] = [];
  /** One for each of `clusters`. */
  private discs: Disc[] = [];
  private readonly squares = new Map<number, Square>();
  private positions: Float64Array = new Float64Array();
  private links: readonly Link[] = [];
  private readonly site: Site;

  constructor(private readonly scenario: Scenario) {
    this.site = scenario.site!;
  }

  /** It returns the same array for as long as nobody moves and nothing fades. */
  linksAt(
    clusters: readonly LivingCluster[],
    time: number,
    positions: Float64Array,
  ): readonly Link[] {
    const { scenario } = this;
    let changed = clusters !== this.clusters;
    if (changed) this.replaceDiscs(clusters);
    const fade = fadeSecondsOf(scenario);
    for (const disc of this.discs)
      if (disc.advance(scenario, disc.cluster, time, fade)) changed = true;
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
    const square = this.squares.get(this.squareAt(x, y));
    if (!square) return;
    const { discs, centres } = square;
    const first = links.length;
    let filled = 0;
    let total = 0;
    for (let i = 0; i < discs.length; i++) {
      const depth =
        footprintM - Math.sqrt((x - centres[2 * i]) ** 2 + (y - centres[2 * i + 1]) ** 2);
      if (depth <= 0) continue;
      const { id, presence, strength } = discs[i];
      const seen =
        depth >= edgeM ? presence : presence * Math.sin((Math.PI / 2) * (depth / edgeM)) ** 2;
      if (seen === 0) continue;
      filled += seen;
      total += seen * strength;
      links.push({
        userId,
        clusterId: id,
        azimuthDeg: 0,
        elevationDeg: 0,
        weight: seen * strength,
      });
    }
    const scale = Math.min(1, filled) / total;
    for (let i = first; i < links.length; i++) (links[i] as { weight: number }).weight *= scale;
  }

  /** A square is as wide as a disc. Far-off squares may share a number, which only lengthens their list. */
  private squareAt(x: number, y: number, right = 0, up = 0): number {
    const side = 2 * this.site.footprintM;
    return (
      (((Math.floor(x / side) + right) & 0x7fff) << 15) | ((Math.floor(y / side) + up) & 0x7fff)
    );
  }

  /** Both lists are in order of birth, so the survivors come first, and in their old order. */
  private replaceDiscs(clusters: readonly LivingCluster[]): void {
    const discs: Disc[] = [];
    for (const disc of this.discs) {
      if (disc.cluster === clusters[discs.length]) discs.push(disc);
      else this.file(disc, false);
    }
    for (const cluster of clusters.slice(discs.length)) {
      discs.push(new Disc(cluster));
      this.file(discs.at(-1)!, true);
    }
    this.clusters = clusters;
    this.discs = discs;
  }

  /** Enters a disc in the four squares that it may reach, or takes it out of them. */
  private file(disc: Disc, alive: boolean): void {
    const { xM, yM, radiusM } = disc.cluster.state.shape.footprint!;
    for (let corner = 0; corner < 4; corner++) {
      const number = this.squareAt(xM - radiusM, yM - radiusM, corner & 1, corner >> 1);
      const square = this.squares.get(number) ?? { discs: [], centres: [] };
      const { discs, centres } = square;
      const at = alive ? discs.findLastIndex(({ id }) => id < disc.id) + 1 : discs.indexOf(disc);
      discs.splice(at, alive ? 0 : 1, ...(alive ? [disc] : []));
      centres.splice(2 * at, alive ? 0 : 2, ...(alive ? [xM, yM] : []));
      if (discs.length > 0) this.squares.set(number, square);
      else this.squares.delete(number);
    }
  }
}
