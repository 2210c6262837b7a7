// How well the footprints of a site cover its area.
import { power } from '../exponentiation.js';
import { birthDeathProcessOf, isSettled, peakCount } from './derived.js';
import type { Scenario, Site } from './types.js';

const MOST_UNCOVERED = 0.01;

/** The x and y over which footprints are centred: the area, widened by their radius on every side. */
export function widenedArea({ area, footprintM }: Site): [low: number, high: number][] {
  return [area.xM, area.yM].map(([low, high]) => [low - footprintM, high + footprintM]);
}

/** The chance that one random footprint covers a point. It is the same all over the area. */
function coverChance(site: Site): number {
  const [width, depth] = widenedArea(site).map(([low, high]) => high - low);
  return (Math.PI * site.footprintM ** 2) / (width * depth);
}

function placedCount({ clusters }: Scenario): number {
  return clusters.list?.filter(({ footprint }) => footprint).length ?? 0;
}

/** The mean number of clusters that a user sees, or a bound on it. */
export function linksPerUser(scenario: Scenario): number {
  const { site, users } = scenario;
  const clusters = peakCount(scenario, 'clusters');
  return Math.min(
    clusters,
    site ? placedCount(scenario) + clusters * coverChance(site) : users.visibleClusters,
  );
}

/** The fewest clusters that leave a point uncovered rarely enough: as a fixed number, and as a Poisson mean. */
export function enoughClusters(site: Site): { count: number; mean: number } {
  const chance = coverChance(site);
  const enough = (logMiss: number): number => Math.ceil(Math.log(MOST_UNCOVERED) / logMiss);
  return { count: enough(Math.log1p(-chance)), mean: enough(-chance) };
}

/** Says so if a point of a site is likely to be in no footprint, at the start or in the long run. */
export function coverageWarning(scenario: Scenario): string | undefined {
  const { site, clusters, lineOfSight } = scenario;
  if (!site) return undefined;
  const chance = coverChance(site);
  const steady = birthDeathProcessOf(scenario, 'clusters')?.meanCount;
  // Whoever places footprints has chosen what they cover, and a settled world has no start.
  const exempt = placedCount(scenario) > 0 || isSettled(scenario, 'clusters');
  const atStart = exempt ? 0 : power(1 - chance, clusters.count);
  const later = steady === undefined ? 0 : Math.exp(-steady * chance);
  const worst = Math.max(atStart, later);
  if (worst <= MOST_UNCOVERED) return undefined;
  const enough = enoughClusters(site);
  const remedies = [
    atStart > MOST_UNCOVERED && `clusters.count to ${enough.count}`,
    later > MOST_UNCOVERED &&
      `birthDeath.clusters.birthRate to ${enough.mean * scenario.birthDeath.clusters!.deathRate}`,
  ];
  return (
    `a point of the site is in no cluster's footprint with a chance of ${(100 * worst).toFixed(1)}%, ` +
    `and a user there ${lineOfSight ? 'has only its direct ray' : 'is in outage'}; ` +
    `for less than 1%, raise ${remedies.filter(Boolean).join(' and ')}`
  );
}
