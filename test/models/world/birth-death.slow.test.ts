import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../../src/index.js';
import { WAVELENGTH, worldsOf } from '../../support/frames.js';
import { expectMean, mean, range } from '../../support/stats.js';

describe.each([
  // One step moves clusters and scatterers these distances.
  ['array', 0.5 * WAVELENGTH, 5 * WAVELENGTH],
  ['time', 0.057652, 0.57652],
])('steady counts on the %s axis', (axis, clusterMetres, scattererMetres) => {
  const base = { array: { elements: 4 }, evolution: { axis, stepSeconds: 0.1 } };
  const one = { users: { count: 1, scatterers: 1 }, clusters: { count: 1, scatterers: 1 } };
  const rates = { birthRate: 24, deathRate: 4, coherenceM: 8 };

  it.each([
    [
      'clusters',
      { clusters: { ...rates, coherenceM: 1 } },
      (world) => world.clusters.length,
      4 * clusterMetres,
    ],
    [
      "a cluster's scatterers",
      { scatterers: rates },
      (world) => world.clusters[0].scatterers.length,
      scattererMetres / 2,
    ],
    [
      "a user's scatterers",
      { scatterers: rates },
      (world) => world.users[0].scatterers.length,
      scattererMetres / 2,
    ],
  ])(
    '%s are Poisson, and remember the step before by the survival probability',
    (_, birthDeath, countOf, decay) => {
      const deviations = worldsOf({ ...base, ...one, birthDeath }, range(40_001, 200)).map(
        (world) => countOf(world) - 6,
      );
      // Stretches of 100 lifetimes are as good as independent.
      const stretches = (term) => range(100).map((n) => mean(range(400, 400 * n).map(term)));
      expectMean(
        stretches((i) => deviations[i]),
        0,
        'mean',
      );
      expectMean(
        stretches((i) => deviations[i] ** 2),
        6,
        'variance',
      );
      expectMean(
        stretches((i) => (deviations[i + 1] - Math.exp(-decay) * deviations[i]) * deviations[i]),
        0,
        'memory',
      );
    },
  );
});

it('relaxes from the initial counts by eqs. 19 to 22 during the warm-up', () => {
  const scenario = loadScenario('paper-dynamic', {
    'evolution.axis': 'independent',
    'users.count': 32,
    'users.scatterers': 9,
  });
  const worlds = worldsOf(scenario, range(400));
  expectMean(
    worlds.map(({ clusters }) => clusters.length),
    12.5 + 7.5 * 0.9817 ** 32,
    'clusters',
  );
  expectMean(
    worlds.map(({ users }) => mean(users.map((user) => user.scatterers.length))),
    5 + 4 * 0.9716 ** 32,
    'scatterers',
  );
  expect(worlds.flatMap(({ events }) => events)).toEqual([]);
});
