import type { Scenario } from '../../../scenario/types.js';
import type { RandomKey } from '../../random-key.js';

/** A shortlist is cut so that it has about this many more clusters than its user wants. */
const RESERVES = 3;

/** The clusters that pass a cut, their ranks, and how many come before each. All rankings use it in turn. */
let scratch = scratchFor(0);

function scratchFor(count: number): {
  places: Int32Array;
  values: Float64Array;
  ahead: Int32Array;
} {
  return {
    places: new Int32Array(count),
    values: new Float64Array(count),
    ahead: new Int32Array(count),
  };
}

/**
 * The order in which each user takes the clusters. A cluster draws a uniform rank for every user: the lower,
 * the sooner. A cluster is named here by its place in the list of the living.
 */
export class Ranking {
  /** Clusters × users, and perhaps room for more. It is Infinity where `sees` rules a pair out. */
  private ranks = new Float64Array();
  /** It is odd, or one user's ranks could all compete for a few lines of the cache. */
  private readonly stride: number;
  private count = 0;
  /** For the last user to be asked about, all the clusters whose rank is below `cut`, in order. */
  private readonly shortlist: number[] = [];
  private listed = 0;
  private user = -1;
  private cut = 0;

  constructor(private readonly users: Scenario['users']) {
    this.stride = users.count | 1;
  }

  wantedBy(user: number): number {
    return this.users.sees?.[user].length ?? this.users.visibleClusters;
  }

  /** The first of `clusters` are those that had the places in `survivors`. */
  replace(
    clusters: readonly { readonly id: number; readonly key: RandomKey }[],
    survivors: readonly number[],
  ): void {
    const { count: users, sees } = this.users;
    const { ranks: old, stride } = this;
    const length = clusters.length * stride;
    const ranks = (this.ranks = old.length < length ? new Float64Array(length) : old);
    survivors.forEach((was, place) =>
      ranks.set(old.subarray(was * stride, (was + 1) * stride), place * stride),
    );
    for (let place = survivors.length; place < clusters.length; place++) {
      const { id, key } = clusters[place];
      const uniform = key.uniform('/ranks');
      for (let user = 0; user < users; user++) ranks[place * stride + user] = uniform.next();
      for (let user = 0; sees && user < users; user++)
        if (!sees[user].includes(id)) ranks[place * stride + user] = Infinity;
    }
    this.count = clusters.length;
    this.user = -1;
  }

  /** The cluster that a user takes after `taken` others, or −1 if there is none. */
  choice(user: number, taken: number): number {
    if (user !== this.user) this.list(user, (this.wantedBy(user) + RESERVES) / this.count);
    while (taken >= this.listed && this.cut < 1) this.list(user, 2 * this.cut);
    return taken < this.listed ? this.shortlist[taken] : -1;
  }

  /** It counts where a sort would branch, since no processor can predict a branch on a random number. */
  private list(user: number, cut: number): void {
    const { ranks, stride, count, shortlist } = this;
    if (scratch.places.length < count) scratch = scratchFor(count);
    const { places, values, ahead } = scratch;
    let listed = 0;
    for (let place = 0, at = user; place < count; place++, at += stride) {
      places[listed] = place;
      listed += Number((values[listed] = ranks[at]) < cut);
    }
    for (let i = 0; i < listed; i++) {
      let before = 0;
      for (let j = 0; j < i; j++) {
        const first = Number(values[j] <= values[i]);
        before += first;
        ahead[j] += 1 - first;
      }
      ahead[i] = before;
    }
    while (shortlist.length < listed) shortlist.push(0);
    for (let i = 0; i < listed; i++) shortlist[ahead[i]] = places[i];
    this.listed = listed;
    this.user = user;
    this.cut = cut;
  }
}
