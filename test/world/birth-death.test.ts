import { describe, expect, it } from 'vitest';
import { loadScenario, paper } from '../../src/index.js';
import { worldsOf } from '../support/frames.js';
import { expectMean, mean, range } from '../support/stats.js';

const WAVELENGTH = 299_792_458 / 2.6e9;

describe("Table 4's derived values", () => {
  it.each([
    ['paper-quasi-static', 'scatterers', 5, 0.9885, 0.1147],
    ['paper-quasi-static', 'clusters', 0.5, 0.9954, 0.046],
    ['paper-dynamic', 'scatterers', 5, 0.9716, 0.1422],
    ['paper-dynamic', 'clusters', 0.5, 0.9817, 0.2287],
  ])('%s, %s', (preset, population, wavelengths, survival, births) => {
    const rates = loadScenario(preset).birthDeath[population];
    expect(
      Math.abs(paper.survivalProbability(rates, wavelengths * WAVELENGTH) - survival),
    ).toBeLessThan(3e-4);
    expect(Math.abs(paper.meanBirths(rates, wavelengths * WAVELENGTH) - births)).toBeLessThan(3e-4);
  });
});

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

it('gives a new cluster the initial number of scatterers, and later ones angles within its spread', () => {
  const worlds = worldsOf(loadScenario('live', { 'evolution.stepSeconds': 0.05 }), range(400));
  const born = worlds.flatMap(({ events }) => events).filter(({ type }) => type === 'cluster-born');
  expect(born.length).toBeGreaterThan(20);
  expect(new Set(born.map(({ cluster }) => cluster.scatterers.length))).toEqual(new Set([31]));
  for (const { scatterers, azimuthDeg } of worlds.at(-1).clusters) {
    for (const { angleDeg } of scatterers)
      expect(Math.abs(angleDeg - azimuthDeg)).toBeLessThanOrEqual(157.5 / 2 + 1e-9);
  }
});

it('leaves a population without rates as it is', () => {
  const scenario = loadScenario('live', {
    'birthDeath.userScatterers': null,
    'birthDeath.clusters': null,
  });
  const [first, late] = worldsOf(scenario, [0, 1e6]);
  expect(late.users).toEqual(first.users);
  expect(late.clusters.map(({ id }) => id)).toEqual(range(20));
  expect(late.clusters[0].scatterers).not.toEqual(first.clusters[0].scatterers);
});
