// The defaults that are fitted to the rest of a scenario. A preset's value is only a starting point for them.
import { enoughClusters } from './coverage.js';
import { birthDeathProcessOf, firstClustersKey, hasBirthAndDeath, isSettled } from './derived.js';
import { unaliasedStep } from './doppler.js';
import { failAt, valueAt } from './issues.js';
import { LIMITS } from './limits.js';
import { withValue } from './merge.js';
import type { Scenario } from './types.js';

/** Whether the user gave a dotted key its value, which then stays as it is. */
export type IsStated = (key: string) => boolean;

/** In order, since each may depend on those before it. */
const FITTED: Record<string, (scenario: Scenario, isStated: IsStated) => unknown> = {
  'evolution.start': startOf,
  'evolution.stepSeconds': unaliasedStep,
  'clusters.count': coveringCount,
  'birthDeath.clusters.birthRate': coveringBirthRate,
};

export function fitted(given: Scenario, isStated: IsStated): Scenario {
  return Object.entries(FITTED).reduce((scenario, [key, fit]) => {
    if (isStated(key)) return scenario;
    const path = key.split('.');
    const value = fit(scenario, isStated);
    return value === valueAt(scenario, path)
      ? scenario
      : (withValue(scenario, path, value) as Scenario);
  }, given);
}

/** A warm-up, or clusters that are named, ask for the initial start. Without either, trials are settled. */
function startOf(scenario: Scenario): Scenario['evolution']['start'] {
  const { axis, start, warmupSteps } = scenario.evolution;
  if (axis !== 'independent') return firstClustersKey(scenario) ? undefined : start;
  return warmupSteps === undefined && hasBirthAndDeath(scenario) ? 'settled' : undefined;
}

function coveringCount(scenario: Scenario): number {
  const { site, clusters } = scenario;
  if (!site || clusters.list || isSettled(scenario, 'clusters')) return clusters.count;
  return Math.max(clusters.count, withinLimit(enoughClusters(site).count));
}

/** Only a preset's rates can be unstated. */
function coveringBirthRate(scenario: Scenario, isStated: IsStated): number | undefined {
  const { site, birthDeath } = scenario;
  const rates = birthDeath.clusters;
  const chosen = isStated('birthDeath.clusters.deathRate');
  if (!site || chosen || !birthDeathProcessOf(scenario, 'clusters')) return rates?.birthRate;
  return Math.max(rates!.birthRate, withinLimit(enoughClusters(site).mean) * rates!.deathRate);
}

function withinLimit(clusters: number): number {
  if (clusters <= LIMITS.clusters) return clusters;
  return failAt(
    ['site'],
    `needs ${clusters} clusters for under 1% of outage, and the limit is ${LIMITS.clusters}; ` +
      'raise site.footprintM or shrink site.area, or to accept the outage, state clusters.count and any birthDeath.clusters.birthRate',
  );
}
