import type { Scenario } from '../../../scenario/types.js';
import type { EvolvingCluster } from './clusters-and-users.js';
import type { LinkStrengths } from './link-strength.js';
import { fadeSecondsOf, PresenceTracker } from './presence.js';
import type { RandomKey } from '../../random-key.js';
import { draw } from '../../random.js';
import { Ranking } from './ranking.js';
import type { Link } from '../../world.js';

/** A cluster, and its presence. */
class Candidate extends PresenceTracker {
  /** A pair's key goes on with the user's id. */
  readonly pairKey: RandomKey;
  /** Its presence differs from the frame before. */
  moved = false;

  constructor(readonly cluster: EvolvingCluster) {
    super();
    this.pairKey = cluster.key.and('/user/');
  }
}

/** What a user and a cluster share, whether or not they are linked at the moment. */
interface Pair {
  readonly candidate: Candidate;
  readonly azimuthDeg: number;
  readonly elevationDeg: number;
  /** β, and on the stepped axes the scatterers that it was computed for. */
  strength: number;
  strengthOf: unknown;
}

/** A user's links, and in order of rank the clusters whose presence went into them. */
interface View {
  readonly links: readonly Link[];
  readonly consulted: readonly Pair[];
}

function hasMoved({ candidate }: Pair): boolean {
  return candidate.moved;
}

/**
 * Which clusters each user sees, and how strongly. A user fills `visibleClusters` units of presence
 * in the order of its ranks, so a death or a better-ranked birth hands power over smoothly.
 */
export class Visibility {
  private clusters: readonly EvolvingCluster[] | undefined;
  /** One for each of `clusters`. */
  private candidates: Candidate[] = [];
  private readonly ranking: Ranking;
  private readonly views: View[] = [];
  private links: readonly Link[] = [];

  constructor(
    private readonly scenario: Scenario,
    private readonly strengths: LinkStrengths,
  ) {
    this.ranking = new Ranking(scenario.users);
  }

  /** It returns the same array for as long as no weight moves. */
  linksAt(clusters: readonly EvolvingCluster[], time: number): readonly Link[] {
    const { scenario, views } = this;
    const anew = scenario.evolution.axis !== 'time' || clusters !== this.clusters;
    if (clusters !== this.clusters) this.replaceCandidates(clusters);
    const fade = fadeSecondsOf(scenario);
    let moved = false;
    for (const candidate of this.candidates) {
      candidate.moved = candidate.advance(scenario, candidate.cluster, time, fade);
      moved ||= candidate.moved;
    }
    if (!anew && !moved) return this.links;
    const links: Link[] = [];
    for (let user = 0; user < scenario.users.count; user++) {
      if (anew || views[user].consulted.some(hasMoved)) views[user] = this.view(user);
      for (const link of views[user].links) links.push(link);
    }
    return (this.links = links);
  }

  /** Both lists are in order of birth, so the survivors come first, and in their old order. */
  private replaceCandidates(clusters: readonly EvolvingCluster[]): void {
    const survivors: number[] = [];
    const old = this.candidates;
    for (let place = 0; place < old.length; place++)
      if (old[place].cluster === clusters[survivors.length]) survivors.push(place);
    this.candidates = clusters.map((cluster, place) =>
      place < survivors.length ? old[survivors[place]] : new Candidate(cluster),
    );
    this.ranking.replace(clusters, survivors);
    this.clusters = clusters;
  }

  private view(user: number): View {
    const wanted = this.ranking.wantedBy(user);
    const before = user < this.views.length ? this.views[user].consulted : undefined;
    const links: Link[] = [];
    const consulted: Pair[] = [];
    let filled = 0;
    let total = 0;
    for (let i = 0; filled < wanted; i++) {
      const place = this.ranking.choice(user, i);
      if (place < 0) break;
      const candidate = this.candidates[place];
      const known =
        before?.[i]?.candidate === candidate
          ? before[i]
          : before?.find((pair) => pair.candidate === candidate);
      const pair = known ?? this.drawPair(candidate, user);
      consulted.push(pair);
      const units = Math.min(candidate.presence, wanted - filled);
      filled += candidate.presence;
      if (units === 0) continue;
      const { azimuthDeg, elevationDeg } = pair;
      const [clusterId, weight] = [candidate.cluster.id, units * this.strengthOf(pair)];
      const link = { userId: user, clusterId, azimuthDeg, elevationDeg, weight };
      total += weight;
      let at = links.push(link) - 1;
      for (; at > 0 && links[at - 1].clusterId > clusterId; at--) links[at] = links[at - 1];
      links[at] = link;
    }
    const scale = Math.min(1, filled) / total;
    for (const link of links) (link as { weight: number }).weight *= scale;
    return { links, consulted };
  }

  private drawPair(candidate: Candidate, user: number): Pair {
    const { users } = this.scenario;
    const uniform = candidate.pairKey.uniform('', user);
    const azimuthDeg = draw(users.azimuthDeg, uniform);
    const elevationDeg = draw(users.elevationDeg, uniform);
    return { candidate, azimuthDeg, elevationDeg, strength: NaN, strengthOf: undefined };
  }

  private strengthOf(pair: Pair): number {
    const { cluster } = pair.candidate;
    const basis = this.scenario.evolution.axis === 'time' ? cluster : cluster.state;
    if (pair.strengthOf !== basis) {
      pair.strength = this.strengths.of(cluster.state, pair);
      pair.strengthOf = basis;
    }
    return pair.strength;
  }
}
