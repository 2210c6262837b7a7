// The seeds behind the published verdicts. They must never change.
import { gaussianKey } from '../../kernel/gaussian-key.js';
import { isMapping } from '../../scenario/issues.js';
import { type EarlierScenario, withoutAddedKeys } from '../../scenario/migrations.js';

/** The keys that a seed depends on, in order, for each mapping by its name. */
const HASHED = new Map(
  Object.entries({
    '': 'seed carrierHz snrDb normalization pilotFraction array users clusters birthDeath evolution',
    array: 'type elements columns rows spacingWavelengths rowSpacingWavelengths',
    users:
      'count visibleClusters scatterers scattererSpacingWavelengths azimuthDeg elevationDeg spreadDeg speedMps coupling sees',
    clusters:
      'count scatterers azimuthDeg elevationDeg spreadDeg speedMps region taper list gains birthRate deathRate coherenceM',
    taper: 'slope unit',
    birthDeath: 'clusters scatterers userScatterers',
    evolution: 'axis stepSeconds fadeSeconds warmupSteps',
  }),
);

/** It follows from the scenario, so figures that share a point share its result. */
export function seedOfPoint({ scenario, keptKeys }: EarlierScenario): number {
  const text = JSON.stringify(withoutAddedKeys(scenario, keptKeys), (name, value: unknown) => {
    const keys = HASHED.get(name)?.split(' ');
    return keys && isMapping(value)
      ? Object.fromEntries(keys.map((key) => [key, value[key]]))
      : value;
  });
  const [high, low] = gaussianKey(text);
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}
