import { describe, expect, it } from 'vitest';
import { applyEvents, loadScenario, paper } from '../../src/index.js';
import {
  BUSY,
  BUSY_UPA,
  channelsOf,
  columnOf,
  EVERYTHING,
  powerOf,
  timesConjugate,
  worldsOf,
} from '../support/frames.js';
import { besselJ0, expectMean, mean, range, standardError, sum } from '../support/stats.js';

it.each(['keyhole', 'full'])('has the autocorrelation J₀·J₀ under %s coupling', (coupling) => {
  const lags = [0, 2, 5, 8, 12, 20, 30];
  const samples = range(300).map((seed) => {
    // 50 Hz at the users and 20 Hz at the clusters.
    const clusters = { count: 4, scatterers: 8, speedMps: 2.30608, taper: { slope: 0 } };
    const frames = channelsOf(
      { seed, array: { elements: 8 }, users: { count: 16, coupling }, clusters },
      lags.map((lag) => 777 + lag),
    );
    const entries = frames.map((frame) => range(16).flatMap((user) => columnOf(frame, user)));
    return entries.map(
      (later) => sum(later.map((entry, i) => timesConjugate(entry, entries[0][i])[0])) / 16,
    );
  });
  lags.forEach((lag, i) => {
    const values = samples.map((sample) => sample[i]);
    expect(standardError(values)).toBeLessThan(0.02);
    expectMean(
      values,
      besselJ0((2 * Math.PI * 50 * lag) / 1000) * besselJ0((2 * Math.PI * 20 * lag) / 1000),
      `${lag} ms`,
    );
  });
});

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

describe.each([
  ['a ULA', BUSY, {}],
  ['a UPA', BUSY_UPA, {}],
  ['steps longer than a life', BUSY_UPA, { 'evolution.stepSeconds': 0.4 }],
  ['no fades', BUSY, { 'evolution.fadeSeconds': 0 }],
  ['the array axis', BUSY_UPA, { 'evolution.axis': 'array' }],
])('events with %s', (_, base, overrides) => {
  const scenario = loadScenario(base, { 'evolution.stepSeconds': 0.01, ...overrides });
  const worlds = worldsOf(scenario, range(600, 50));

  it("turn a world state into each later one's clusters, scatterers and links", () => {
    const essence = ({ clusters, users, links }) => ({
      clusters,
      users,
      links: links.map((link) => ({ ...link, weight: 0 })),
    });
    let state = worlds[0];
    for (const world of worlds.slice(1)) {
      state = applyEvents(state, world);
      expect(essence(state)).toEqual(essence(world));
    }
    expect(new Set(worlds.flatMap(({ events }) => events.map(({ type }) => type))).size).toBe(8);
  });

  it('lie in order between the frame before and their own', () => {
    for (const { time, events } of worlds) {
      const times = [
        time - scenario.evolution.stepSeconds - 1e-12,
        ...events.map((event) => event.time),
        time,
      ];
      expect(times).toEqual(times.toSorted((a, b) => a - b));
    }
  });

  it('mark exactly the stretches in which a column of H is zero', () => {
    const [first, ...frames] = channelsOf(scenario, range(600, 50));
    const silent = (frame) => range(4).map((user) => powerOf(columnOf(frame, user)) === 0);
    const outages = silent(first);
    for (const frame of frames) {
      for (const { type, userId } of frame.events)
        if (type.startsWith('outage')) outages[userId] = type === 'outage-began';
      expect(outages).toEqual(silent(frame));
    }
  });
});
