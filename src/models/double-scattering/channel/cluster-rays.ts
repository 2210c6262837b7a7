import type { GaussianKey } from '../../../kernel/gaussian-key.js';
import { Block, type Kernel, type Pointer } from '../../../kernel/kernel.js';
import { meanColumnPower } from '../../../scenario/derived.js';
import type { CompactCluster, ScattererList } from '../world/compact.js';
import type { RandomKey } from '../../random-key.js';
import type { Link, Placement } from '../../world.js';
import { ArrayRays, type Feed, type RayContext } from './array-rays.js';
import { SharedGains, type SharedGainTools } from './shared-gains.js';
import type { UserRays } from './user-rays.js';

/** What the clusters need to know of a frame. */
export interface RayFrame extends Placement {
  readonly time: number;
  /** With a cluster's id, it starts the random keys of that cluster's gains. */
  readonly draws: RandomKey;
  /** Empty on a site. */
  readonly users: readonly UserRays[];
  /** Some user's terms are not as before. */
  readonly usersChanged: boolean;
}

/** One user's link to the cluster. */
export interface LinkRays {
  /** Its weight may be out of date. */
  link: Link;
  amplitude: number;
  /** Its place in the grid sums; −1 while the user is silent. */
  job: number;
  /** G, and what it was drawn for. Each sub-path has user scatterers × vertical × horizontal. */
  readonly gains: Block;
  drawnFor: CompactCluster | undefined;
  terms: ScattererList | undefined;
  key: GaussianKey | undefined;
}

/**
 * One cluster's part of the ray sum, with the paper's gains between its scatterers and the users'.
 * They are drawn again only at a birth or a death.
 */
export class ClusterRays {
  readonly array: ArrayRays;
  private readonly kernel: Kernel;
  /** In order of user. */
  private links: LinkRays[] = [];
  /** The grid sums no longer match the scatterers, the gains or the links. */
  private stale = true;
  private readonly power: number;
  private draws: RandomKey | undefined;
  private key: GaussianKey = [0, 0];
  private cluster!: CompactCluster;
  private shared: SharedGains | undefined;

  /** `spare` has the links that any cluster has let go of. */
  constructor(
    context: RayContext,
    private readonly sharing: SharedGainTools | undefined,
    private readonly spare: LinkRays[],
  ) {
    this.kernel = context.kernel;
    this.array = new ArrayRays(context);
    this.power = meanColumnPower(context.scenario);
  }

  /** Takes up a cluster, when it is new or has been cleared. */
  begin(cluster: CompactCluster): void {
    this.array.begin((this.cluster = cluster).shape);
    this.shared = this.sharing && new SharedGains(this.sharing);
    this.draws = undefined;
  }

  /** Adds this cluster's rays to its users' columns of the matrix at `H`. */
  addTo(H: Pointer, cluster: CompactCluster, { time, draws, users, usersChanged }: RayFrame): void {
    if (cluster !== this.cluster || draws !== this.draws) {
      if (draws !== this.draws) this.key = draws.and('', cluster.shape.id).words('/gains');
      this.draws = draws;
      this.stale = true;
      this.array.load((this.cluster = cluster));
    }
    if (this.stale || usersChanged) this.record(H, users);
    this.array.add(time);
  }

  /** Takes the links to this cluster, in order of user, and frees the gains of those that are gone. */
  setLinks(links: readonly Link[]): void {
    const old = this.links;
    this.stale ||= links.length !== old.length;
    let at = 0;
    this.links = links.map((link) => {
      while (at < old.length && old[at].link.userId < link.userId) this.drop(old[at++]);
      const kept = at < old.length && old[at].link.userId === link.userId;
      const rays: LinkRays = (kept ? old[at++] : this.spare.pop()) ?? {
        link,
        amplitude: NaN,
        job: -1,
        gains: new Block(this.kernel),
        drawnFor: undefined,
        terms: undefined,
        key: undefined,
      };
      const amplitude = Math.sqrt(this.power * link.weight);
      this.stale ||= amplitude !== rays.amplitude;
      rays.link = link;
      rays.amplitude = amplitude;
      return rays;
    });
    while (at < old.length) this.drop(old[at++]);
  }

  /** Takes the new weight of a link that it already has. */
  reweigh({ userId, weight }: Link): void {
    let at = 0;
    while (this.links[at].link.userId !== userId) at++;
    const link = this.links[at];
    link.amplitude = Math.sqrt(this.power * weight);
    if (!this.stale && link.job >= 0) this.array.rescale(link.job, link.amplitude);
  }

  clear(): void {
    for (const link of this.links) this.drop(link);
    this.links = [];
    this.array.clear();
  }

  private drop(link: LinkRays): void {
    link.gains.releaseIfLarge();
    link.drawnFor = undefined;
    link.amplitude = NaN;
    this.spare.push(link);
  }

  private record(H: Pointer, users: readonly UserRays[]): void {
    const { links } = this;
    let heard = 0;
    let undrawn = true;
    for (const link of links) {
      const { silent, terms } = users[link.link.userId];
      link.job = silent ? -1 : heard++;
      const drawn = link.drawnFor === this.cluster && link.terms === terms && link.key === this.key;
      if (silent || drawn) continue;
      if (undrawn)
        this.shared?.update(
          this.cluster,
          this.key,
          links.map(({ link: { userId, azimuthDeg, elevationDeg } }) => ({
            userId,
            azimuthDeg,
            elevationDeg,
            terms: users[userId].terms,
          })),
        );
      undrawn = false;
      this.drawGains(link, terms);
    }
    const feeds: Feed[] = [];
    links.forEach(({ link: { userId }, job, gains, amplitude }, link) => {
      const { terms, weights } = users[userId];
      const termCount = Math.max(1, terms.length);
      if (job >= 0)
        feeds.push({ link, terms: gains.pointer, weights, termCount, scale: amplitude });
    });
    this.array.record(
      H,
      links.map(({ link }) => link.userId),
      feeds,
    );
    this.stale = false;
  }

  /** Each gain is keyed by its scatterers' ids, so sub-paths only change where it is stored. */
  private drawGains(link: LinkRays, terms: ScattererList): void {
    const { kernel, key, shared } = this;
    const { userId } = link.link;
    const { subPaths, vertical, width: widths } = this.array;
    const verticals = vertical.scatterers;
    const count = Math.max(1, terms.length);
    let at = link.gains.reserve(8 * count * verticals.length * widths);
    for (const { horizontal } of subPaths) {
      const { ids, width, scatterers } = horizontal;
      for (let term = 0; term < count; term++, at += 8 * width * verticals.length) {
        const termId = term < terms.length ? terms.ids[term] : 0;
        if (shared) shared.write(at, userId, term, verticals, scatterers, width);
        else
          for (let i = 0; i < verticals.length; i++)
            kernel.loops.gaussians(
              at + 8 * width * i,
              key[0] ^ userId,
              key[1] ^ termId,
              ids,
              verticals.ids[i],
              width,
            );
      }
    }
    link.drawnFor = this.cluster;
    link.terms = terms;
    link.key = key;
  }
}
