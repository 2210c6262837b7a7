import { describe, expect, it } from 'vitest';
import { loadScenario, paper } from '../../../src/index.js';
import { WAVELENGTH, worldsOf } from '../../support/frames.js';
import { range } from '../../support/stats.js';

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
