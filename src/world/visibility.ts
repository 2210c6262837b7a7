import type { Scenario } from '../scenario/types.js';
import type { EvolvingCluster } from './clusters-and-users.js';
import type { LinkStrengths } from './link-strength.js';
import { fadeSecondsOf, PresenceTracker } from './presence.js';
import type { RandomKey } from './random-key.js';
import { draw } from './random.js';
import type { Link } from './types.js';

/** What a user and a cluster share, whether or not they are linked at the moment. */
interface Pair {
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
  /** β, and on the stepped axes the scatterers that it was computed for. */
  strength: number;
  strengthOf: unknown;
}

interface Candidate {
  readonly cluster: EvolvingCluster;
  /** A pair's key goes on with the user's id. */
  readonly pairKey: RandomKey;
  /** For each user, a uniform number: the lower, the sooner the user takes this cluster, if ever. */
  readonly ranks: number[];
  readonly pairs: (Pair | undefined)[];
  readonly tracker: PresenceTracker;
  /** Its presence differs from the frame before. */
  moved: boolean;
}

/** A user's best clusters in order: all those whose rank is below `cut`. */
interface Shortlist {
  readonly cut: number;
  readonly candidates: Candidate[];
}

/** A user's links, and the clusters whose presence went into them. */
interface View {
  readonly links: readonly Link[];
  readonly consulted: readonly Candidate[];
}

function hasMoved({ moved }: Candidate): boolean {
  return moved;
}

/**
 * Which clusters each user sees, and how strongly. A user fills `visibleClusters` units of presence
 * in the order of its ranks, so a death or a better-ranked birth hands power over smoothly.
 */
export class Visibility {
  private clusters: readonly EvolvingCluster[] | undefined;
  private candidates: Candidate[] = [];
  private shortlists: (Shortlist | undefined)[] = [];
  private views: View[] = [];
  private links: readonly Link[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly strengths: LinkStrengths,
  ) {}

  /** It returns the same array for as long as no weight moves. */
  linksAt(clusters: readonly EvolvingCluster[], time: number): readonly Link[] {
    const { scenario } = this;
    const anew = scenario.evolution.axis !== 'time' || clusters !== this.clusters;
    if (clusters !== this.clusters) this.replaceCandidates(clusters);
    const fade = fadeSecondsOf(scenario);
    let moved = false;
    for (const candidate of this.candidates) {
      candidate.moved = candidate.tracker.advance(scenario, candidate.cluster, time, fade);
      moved ||= candidate.moved;
    }
    if (!anew && !moved) return this.links;
    const links: Link[] = [];
    for (let user = 0; user < scenario.users.count; user++) {
      if (anew || this.views[user].consulted.some(hasMoved)) this.views[user] = this.view(user);
      for (const link of this.views[user].links) links.push(link);
    }
    return (this.links = links);
  }

  private replaceCandidates(clusters: readonly EvolvingCluster[]): void {
    const known = new Map(this.candidates.map((candidate) => [candidate.cluster, candidate]));
    this.candidates = clusters.map((cluster) => known.get(cluster) ?? this.newCandidate(cluster));
    this.clusters = clusters;
    this.shortlists = [];
  }

  private newCandidate(cluster: EvolvingCluster): Candidate {
    const uniform = cluster.key.uniform('/ranks');
    const ranks: number[] = [];
    const { count, sees } = this.scenario.users;
    for (let user = 0; user < count; user++) {
      const rank = uniform.next();
      ranks.push(!sees || sees[user].includes(cluster.id) ? rank : Infinity);
    }
    const [pairKey, pairs] = [cluster.key.and('/user/'), new Array<Pair>(count)];
    return { cluster, pairKey, ranks, pairs, tracker: new PresenceTracker(), moved: false };
  }

  private shortlist(user: number, cut: number): Shortlist {
    const candidates: Candidate[] = [];
    for (const candidate of this.candidates) {
      const rank = candidate.ranks[user];
      if (rank >= cut) continue;
      let at = candidates.length;
      for (; at > 0 && candidates[at - 1].ranks[user] > rank; at--)
        candidates[at] = candidates[at - 1];
      candidates[at] = candidate;
    }
    return (this.shortlists[user] = { cut, candidates });
  }

  private view(user: number): View {
    const { sees, visibleClusters } = this.scenario.users;
    const wanted = sees?.[user].length ?? visibleClusters;
    let list = this.shortlists[user] ?? this.shortlist(user, (wanted + 4) / this.candidates.length);
    const links: Link[] = [];
    const consulted: Candidate[] = [];
    let filled = 0;
    let total = 0;
    for (let i = 0; filled < wanted; i++) {
      while (i === list.candidates.length && list.cut < 1)
        list = this.shortlist(user, 2 * list.cut);
      if (i === list.candidates.length) break;
      const candidate = list.candidates[i];
      consulted.push(candidate);
      const { presence } = candidate.tracker;
      const units = Math.min(presence, wanted - filled);
      filled += presence;
      if (units === 0) continue;
      const { azimuthDeg, elevationDeg, strength } = this.pair(candidate, user);
      const clusterId = candidate.cluster.id;
      const link = { userId: user, clusterId, azimuthDeg, elevationDeg, weight: units * strength };
      total += link.weight;
      let at = links.length;
      for (; at > 0 && links[at - 1].clusterId > clusterId; at--) links[at] = links[at - 1];
      links[at] = link;
    }
    const scale = Math.min(1, filled) / total;
    for (const link of links) (link as { weight: number }).weight *= scale;
    return { links, consulted };
  }

  private pair({ cluster, pairKey, pairs }: Candidate, user: number): Pair {
    const { scenario } = this;
    let pair = pairs[user];
    if (!pair) {
      const uniform = pairKey.uniform('', user);
      const azimuthDeg = draw(scenario.users.azimuthDeg, uniform);
      const elevationDeg = draw(scenario.users.elevationDeg, uniform);
      pair = pairs[user] = { azimuthDeg, elevationDeg, strength: 0, strengthOf: undefined };
    }
    const basis = scenario.evolution.axis === 'time' ? cluster : cluster.state;
    if (pair.strengthOf !== basis) {
      pair.strength = this.strengths.of(cluster.state, pair);
      pair.strengthOf = basis;
    }
    return pair;
  }
}
