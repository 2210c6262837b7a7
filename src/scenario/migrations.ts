// All that reads what an earlier release stored: scenarios in files, and the digests of checkpoints.
import { isDeepStrictEqual } from 'node:util';
import { isMapping, valueAt } from './issues.js';
import { withDefaults } from './key.js';
import { ALL_KEYS, rootFor, type Scenario } from './keys.js';
import type { ScenarioSource } from './layers.js';
import { type Overrides, ScenarioLoader } from './load.js';
import { withValue } from './merge.js';

/** A stored scenario with the keys that were added since. It is not checked. */
export function withAddedKeys(stored: Scenario): Scenario {
  return withDefaults(rootFor(stored), stored) as Scenario;
}

/** Before 0.3, files held no estimates, and the first estimates were of time 0. */
export function withEarlierEstimates(scenario: Scenario): Scenario {
  const { csi, evolution } = scenario;
  const affected = csi?.ageSeconds && evolution.axis === 'time';
  return affected ? { ...scenario, csi: { earliestSeconds: 0, ...csi } } : scenario;
}

const ADDED = [...ALL_KEYS].filter(([, key]) => key.optional && key.default !== undefined);

/** What a checkpoint holds a digest of. It stays the same when a key is added. */
export function withoutAddedKeys(scenario: Scenario, kept: readonly string[] = []): unknown {
  return ADDED.reduce<unknown>((rest, [name, key]) => {
    const path = name.split('.');
    const usual = isDeepStrictEqual(valueAt(rest, path), key.default) && !kept.includes(name);
    return usual ? withValue(rest, path, undefined) : rest;
  }, scenario);
}

/** Before 0.3, these presets aged a trial by one step for each user, and none was settled. */
const AGED_PRESETS = ['live', 'near-field', 'wideband', 'multipath', 'semi-urban'];
const AGED = { 'evolution.start': 'initial', 'evolution.warmupSteps': 'users' };

export interface EarlierScenario {
  readonly scenario: Scenario;
  /** The added keys that it stated. Their digest had these, whatever their values. */
  readonly keptKeys: readonly string[];
}

/** Resolves a source as before 0.3: a section in a setting replaced the whole section, and no default was fitted. */
export function earlierLoader(
  source: ScenarioSource,
): (...overrides: Overrides[]) => EarlierScenario {
  const loader = new ScenarioLoader(source);
  const aged = typeof source === 'string' && AGED_PRESETS.includes(source.toLowerCase());
  return (...overrides) => {
    const replacing = overrides
      .flatMap(Object.entries)
      .flatMap(([key, value]) => [{ [key]: isMapping(value) ? {} : undefined }, { [key]: value }]);
    const { scenario, document } = loader.unfitted(aged ? AGED : {}, ...replacing);
    const keptKeys = ADDED.map(([name]) => name).filter(
      (name) => valueAt(document, name.split('.')) !== undefined,
    );
    const { start, warmupSteps = 0, ...evolution } = scenario.evolution;
    // They had no settled start, so one that is asked for must not pass for theirs.
    if (start === 'settled') return { scenario, keptKeys };
    return { scenario: { ...scenario, evolution: { ...evolution, warmupSteps } }, keptKeys };
  };
}
