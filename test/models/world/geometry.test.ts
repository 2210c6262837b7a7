import { expect, it } from 'vitest';
import { emulate, loadScenario, paper } from '../../../src/index.js';
import { RandomKey } from '../../../src/models/random-key.js';
import { channelsOf, columnOf, worldsOf } from '../../support/frames.js';
import { expectMean, range, sum } from '../../support/stats.js';

const WAVELENGTH = 299_792_458 / 2.6e9;

function clustersOf(preset, overrides, trials = 100) {
  const scenario = loadScenario(preset, {
    'evolution.axis': 'independent',
    'evolution.warmupSteps': 0,
    'users.count': 1,
    ...overrides,
  });
  return worldsOf(scenario, range(trials)).flatMap(({ clusters }) => clusters);
}

it('draws lognormal region lengths and slopes, and uniform angles', () => {
  const clusters = clustersOf('paper-static', { 'array.elements': 60_000 });
  expectMean(
    clusters.map(({ region }) => Math.log(region.columns)),
    Math.log(50),
  );
  expectMean(
    clusters.map(({ slope }) => Math.log(slope)),
    0.7,
  );
  expectMean(
    clusters.map(({ slope }) => (Math.log(slope) - 0.7) ** 2),
    0.64,
  );
  expectMean(
    clusters.map(({ azimuthDeg }) => azimuthDeg ** 2),
    180 ** 2 / 12,
  );
});

it('draws from the normal and exponential laws', () => {
  const laws = {
    'clusters.azimuthDeg': { normal: { mean: 10, sigma: 3 } },
    'clusters.taper.slope': { exponential: { mean: 4 } },
  };
  const clusters = clustersOf('paper-static', laws);
  expectMean(
    clusters.map(({ azimuthDeg }) => (azimuthDeg - 10) ** 2),
    9,
  );
  expectMean(
    clusters.map(({ slope }) => slope ** 2),
    32,
  );
});

it('centres a region on any antenna and clips it to the array', () => {
  const clusters = clustersOf('paper-static', {
    'array.elements': 6,
    'clusters.region.antennas': 4,
  });
  const spans = new Set(clusters.map(({ region }) => `${region.firstColumn}+${region.columns}`));
  expect([...spans].sort()).toEqual(['0+2', '0+3', '0+4', '1+4', '2+4', '3+3']);
});

it('makes a region square on a UPA', () => {
  const regions = clustersOf('paper-upa', { 'clusters.region.antennas': 50 }).map(
    ({ region }) => region,
  );
  expect(Math.max(...regions.map(({ rows }) => rows))).toBe(7);
  expect(Math.max(...regions.map(({ columns }) => columns))).toBe(7);
});

it.each([
  ['paper-dynamic', 54.7],
  ['paper-quasi-static', 217.3],
])('gives birth-death regions a geometric length in %s', (preset, length) => {
  const clusters = clustersOf(
    preset,
    { 'array.elements': 65_536, 'clusters.region.antennas': 'birth-death' },
    300,
  );
  expectMean(
    clusters.map(({ region }) => region.columns),
    length,
  );
});

it.each([
  ['decades-per-wavelength', 10 ** (-2 * 0.5)],
  ['db-per-metre', 10 ** ((-2 * 0.5 * WAVELENGTH) / 10)],
])('tapers in %s from a peak at the upper middle', (unit, ratio) => {
  const [world] = worldsOf(
    {
      array: { elements: 4 },
      clusters: { region: { antennas: 'all' }, taper: { slope: 2, unit } },
    },
    [0],
  );
  const shape = [ratio ** 2, ratio, 1, ratio];
  paper
    .taperMatrix(world, world.clusters[0])
    .diag()
    .forEach((power, n) => expect(power).toBeCloseTo(shape[n] / sum(shape), 12));
});

it("leaves H exactly zero outside a user's regions, and never subnormal", () => {
  const [world] = worldsOf('live', [0]);
  const [frame] = channelsOf('live', [0]);
  for (const user of range(16)) {
    const regions = world.links
      .filter(({ userId }) => userId === user)
      .map(({ clusterId }) => world.clusters.find(({ id }) => id === clusterId).region);
    const covered = range(256).map((m) =>
      regions.some(({ firstColumn, columns }) => m >= firstColumn && m < firstColumn + columns),
    );
    expect(columnOf(frame, user).map(([re, im]) => re !== 0 || im !== 0)).toEqual(covered);
  }
  for (const { H } of channelsOf({ clusters: { taper: { slope: 8 } } }, range(20))) {
    expect(H.filter((value) => value !== 0 && Math.abs(value) < 2 ** -126)).toHaveLength(0);
  }
});

it('numbers the antennas of a UPA row by row', () => {
  const { positions } = emulate({
    array: { type: 'upa', columns: 3, rows: 2, rowSpacingWavelengths: 2 },
  }).info;
  expect([...positions.subarray(15)]).toEqual([0, WAVELENGTH, 2 * WAVELENGTH]);
});

it('gives independent streams for keys that differ in one character', () => {
  const streams = range(4000).map((n) => RandomKey.of(1).and('/cluster/', n).uniform('/shape'));
  for (const draw of range(3)) {
    const values = streams.map((uniform) => uniform.next() - 0.5);
    expectMean(values, 0, `draw ${draw}`);
    expectMean(
      values.map((value) => value ** 2),
      1 / 12,
    );
    for (const gap of [1, 10, 1000])
      expectMean(
        values.slice(gap).map((value, n) => value * values[n]),
        0,
        `gap ${gap}`,
      );
  }
});
