import type { Scenario } from '../scenario/types.js';
import type { Cluster, Lifespan } from './types.js';

/** How long a birth or a death takes. Only the time axis is continuous. */
export function fadeSecondsOf({ evolution }: Scenario): number {
  return evolution.axis === 'time' ? evolution.fadeSeconds : 0;
}

/** When an entity began to fade in. Those alive at time 0 have no fade-in. */
export function fadeStart({ bornAt }: Lifespan): number {
  return bornAt > 0 ? bornAt : -Infinity;
}

/** The power, from 0 to 1, of an entity that is `margin` seconds from the nearer end of its life. */
export function fadedPower(margin: number, fadeSeconds: number): number {
  if (margin >= fadeSeconds || fadeSeconds === 0) return 1;
  return Math.sin((Math.PI / 2) * (margin / fadeSeconds)) ** 2;
}

export function presence(life: Lifespan, time: number, fadeSeconds: number): number {
  return fadedPower(Math.min(time - fadeStart(life), life.diesAt - time), fadeSeconds);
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

/** A cluster's own presence times min(1, Σp) over its rays, which on a UPA are pairs of scatterers. */
export function clusterPresence(scenario: Scenario, cluster: Cluster, time: number): number {
  const fade = fadeSecondsOf(scenario);
  const vertical =
    scenario.array.type === 'upa' ? totalPresence(cluster.verticalScatterers, time, fade) : 1;
  const rays = vertical * totalPresence(cluster.scatterers, time, fade, 1 / vertical);
  return presence(cluster, time, fade) * Math.min(1, rays);
}
