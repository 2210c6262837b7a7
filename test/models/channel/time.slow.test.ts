import { expect, it } from 'vitest';
import { loadScenario, paper } from '../../../src/index.js';
import {
  BUSY,
  BUSY_UPA,
  channelsOf,
  columnOf,
  EVERYTHING,
  powerOf,
  SHARED,
  worldsOf,
} from '../../support/frames.js';
import { expectMean, mean, range, standardError } from '../../support/stats.js';

it.each([
  ['total', 1],
  ['per-antenna', 256],
])('holds the mean power over ten hours, with %s normalisation', (normalization, power) => {
  const scenario = loadScenario('live', {
    normalization,
    'birthDeath.userScatterers.birthRate': 60,
    'birthDeath.userScatterers.deathRate': 4,
    'birthDeath.userScatterers.coherenceM': 80,
    'birthDeath.scatterers.birthRate': 60,
  });
  for (const hour of [0, 9]) {
    const frames = channelsOf(
      scenario,
      range(150).map((n) => 3_600_000 * hour + 20_000 * n),
    );
    const powers = frames.map(
      (frame) => mean(range(16).map((user) => powerOf(columnOf(frame, user)))) / power,
    );
    expect(standardError(powers)).toBeLessThan(0.015);
    expectMean(powers, 1, `hour ${hour}`);
  }
});

it.each([
  ['ULA', BUSY],
  ['UPA', BUSY_UPA],
])('has the power of Φ through fades and outages, on a %s', (_, base) => {
  const indices = range(1200).map((n) => 3000 * n);
  const expected = worldsOf(base, indices).map((world) =>
    paper.userCovariance(world, 0).re.trace(),
  );
  expect(expected.filter((power) => power > 0 && power < 0.99).length).toBeGreaterThan(50);
  expectMean(
    channelsOf(base, indices).map((frame, n) => powerOf(columnOf(frame, 0)) - expected[n]),
    0,
  );
});

it.each([
  ['live', 'live', 3],
  ['a busy ULA', BUSY, 2],
  ['a busy UPA', BUSY_UPA, 2],
  ['everything', EVERYTHING, 2],
  ['a busy ULA with shared gains', loadScenario(BUSY, SHARED), 2],
  ['everything with shared gains', loadScenario(EVERYTHING, SHARED), 2],
])('moves H continuously through births and deaths in %s', (_, source, seconds) => {
  const largestMove = (stepSeconds) => {
    // Slow fading, so that any jump at a birth or a death stands out.
    const scenario = loadScenario(source, {
      carrierHz: 1e8,
      'users.count': 4,
      'array.elements': source === 'live' ? 32 : undefined,
      'evolution.stepSeconds': stepSeconds,
    });
    const frames = channelsOf(scenario, range(seconds / stepSeconds));
    const types = new Set(frames.flatMap(({ events }) => events.map(({ type }) => type)));
    expect([...types]).toEqual(
      expect.arrayContaining(['cluster-born', 'cluster-died', 'scatterer-born', 'scatterer-died']),
    );
    return Math.max(
      ...frames
        .slice(1)
        .map(({ H }, n) => Math.hypot(...H.map((value, i) => value - frames[n].H[i]))),
    );
  };
  expect(largestMove(1e-3) / largestMove(1e-4)).toBeGreaterThan(3);
});
