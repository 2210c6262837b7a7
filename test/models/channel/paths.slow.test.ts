import { expect, it } from 'vitest';
import { forEachGain } from '../../../src/models/paths.js';
import { loadScenario } from '../../../src/index.js';
import { pathsAt } from '../../support/paths.js';
import { range } from '../../support/stats.js';

/** Of the antenna–user pairs that are heard, the share with a single delay; and the outages. */
function survey(preset) {
  const counts = { heard: 0, flat: 0, outages: 0 };
  for (const seed of range(20)) {
    const scenario = loadScenario(preset, { seed });
    for (const paths of pathsAt(
      scenario,
      range(30).map((n) => 20_011 * n),
    )) {
      const delays = range(16).map(() => new Map());
      for (const path of paths) {
        const own = delays[path.userId];
        forEachGain(path, (antenna, at) => {
          if (path.gains[at] !== 0 || path.gains[at + 1] !== 0)
            own.set(antenna, (own.get(antenna) ?? 0) + 1);
        });
      }
      for (const own of delays) {
        counts.heard += own.size;
        counts.flat += [...own.values()].filter((count) => count === 1).length;
        counts.outages += own.size === 0;
      }
    }
  }
  return { flat: counts.flat / counts.heard, outages: counts.outages };
}

it('in multipath nobody is in outage, and under 1% of the pairs fade flat', () => {
  const { flat, outages } = survey('multipath');
  expect(outages).toBe(0);
  expect(flat).toBeLessThan(0.01);
  expect(survey('wideband').flat).toBeGreaterThan(0.4);
});
