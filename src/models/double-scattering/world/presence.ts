import { isKronecker } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { CompactCluster, ScattererList } from './compact.js';
import type { Lifespan } from '../../world.js';

/** How long a birth or a death takes. Only the time axis is continuous. */
export function fadeSecondsOf({ evolution }: Scenario): number {
  return evolution.axis === 'time' ? evolution.fadeSeconds : 0;
}

/** The power of a living entity, from 0 to 1. Those that a world starts with at time 0 have no fade-in. */
export function presence({ bornAt, diesAt }: Lifespan, time: number, fadeSeconds: number): number {
  const margin = bornAt !== 0 ? Math.min(time - bornAt, diesAt - time) : diesAt - time;
  if (margin >= fadeSeconds || fadeSeconds === 0) return 1;
  return Math.sin((Math.PI / 2) * (margin / fadeSeconds)) ** 2;
}

/** The summed presence of a population; the sum stops once it reaches `enough`. */
export function totalPresence(
  members: readonly Lifespan[],
  time: number,
  fadeSeconds: number,
  enough = Infinity,
): number {
  let total = 0;
  for (let i = 0; i < members.length && total < enough; i++) {
    total += presence(members[i], time, fadeSeconds);
  }
  return total;
}

/** A cluster's own presence times min(1, Σp) over its rays, which on a Kronecker UPA are pairs of scatterers. */
function clusterPresence(scenario: Scenario, cluster: CompactCluster, time: number): number {
  const fade = fadeSecondsOf(scenario);
  const total = (list: ScattererList, enough?: number): number =>
    fade === 0 ? list.length : totalPresence(list.objects, time, fade, enough);
  const vertical = isKronecker(scenario) ? total(cluster.verticalScatterers) : 1;
  const rays = vertical * total(cluster.scatterers, 1 / vertical);
  return presence(cluster.shape, time, fade) * Math.min(1, rays);
}

/** For a cluster whose presence is now 1, a time no later than the first death that could dim it. */
function fullyPresentUntil(scenario: Scenario, cluster: CompactCluster, time: number): number {
  if (scenario.evolution.axis !== 'time') return time;
  const fade = fadeSecondsOf(scenario);
  const wholeUntil = ({ objects }: ScattererList): number =>
    objects.find((each) => presence(each, time, fade) === 1)?.diesAt ?? time;
  const vertical = isKronecker(scenario) ? wholeUntil(cluster.verticalScatterers) : Infinity;
  return Math.min(cluster.shape.diesAt, wholeUntil(cluster.scatterers), vertical);
}

/** Follows one cluster's presence as time moves on, at no cost while it is sure to be 1. */
export class PresenceTracker {
  presence = 0;
  /** It is wholly present until a fade before this time. */
  private fullyPresentUntil = -Infinity;

  /** Returns whether `presence` has changed. */
  advance(
    scenario: Scenario,
    evolving: { readonly state: CompactCluster },
    time: number,
    fadeSeconds: number,
  ): boolean {
    if (this.fullyPresentUntil - time > fadeSeconds) return false;
    const cluster = evolving.state;
    const before = this.presence;
    this.presence = clusterPresence(scenario, cluster, time);
    if (this.presence === 1) this.fullyPresentUntil = fullyPresentUntil(scenario, cluster, time);
    return this.presence !== before;
  }
}
