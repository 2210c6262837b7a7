// What scenarios meant to the releases before 0.3, for the files that those stored.
import type { ScenarioSource } from './layers.js';
import { isMapping } from './issues.js';
import { type Overrides, ScenarioLoader } from './load.js';
import type { Scenario } from './types.js';

/** These presets aged a trial by one step for each user, and none was settled. */
const AGED_PRESETS = ['live', 'near-field', 'wideband', 'multipath', 'semi-urban'];
const AGED = { 'evolution.start': 'initial', 'evolution.warmupSteps': 'users' };

/**
 * Resolves a source as they did, key for key: a section in a setting replaced the whole section, and
 * no default was fitted. A checkpoint holds a digest of the result, and the seeds of `reproduce` a hash.
 */
export function earlierLoader(source: ScenarioSource): (...overrides: Overrides[]) => Scenario {
  const loader = new ScenarioLoader(source);
  const aged = typeof source === 'string' && AGED_PRESETS.includes(source.toLowerCase());
  return (...overrides) => {
    const replacing = overrides
      .flatMap(Object.entries)
      .flatMap(([key, value]) => [{ [key]: isMapping(value) ? {} : undefined }, { [key]: value }]);
    const scenario = loader.unfitted(aged ? AGED : {}, ...replacing);
    const { start, warmupSteps = 0, ...evolution } = scenario.evolution;
    // They had no settled start, so one that is asked for must not pass for theirs.
    return start === 'settled'
      ? scenario
      : { ...scenario, evolution: { ...evolution, warmupSteps } };
  };
}

/** Their files hold no estimates, and their first estimates were of time 0. */
export function withEarlierEstimates(scenario: Scenario): Scenario {
  const { csi, evolution } = scenario;
  const affected = csi?.ageSeconds && evolution.axis === 'time';
  return affected ? { ...scenario, csi: { earliestSeconds: 0, ...csi } } : scenario;
}
