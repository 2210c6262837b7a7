// On the array axis a world without birth and death stays put while its gains are redrawn.
import { describe, expect, it } from 'vitest';
import { paper } from '../../../src/index.js';
import {
  BUSY,
  channelsOf,
  columnOf,
  innerProduct,
  powerOf,
  timesConjugate,
  worldsOf,
} from '../../support/frames.js';
import { expectMean, mean, range } from '../../support/stats.js';

/** Entry (m, n) of eq. 7, for m − n = lag. */
function eq7(lag, spacing, centreDeg, spreadDeg, count) {
  const phases = range(count).map((i) => {
    const offset = count === 1 ? 0 : ((i - (count - 1) / 2) * spreadDeg) / (count - 1);
    return -2 * Math.PI * lag * spacing * Math.sin(((centreDeg + offset) * Math.PI) / 180);
  });
  return [mean(phases.map(Math.cos)), mean(phases.map(Math.sin))];
}

function expectCovariance(scenario, entryAt) {
  const columns = channelsOf(scenario, range(6000)).map((frame) => columnOf(frame, 0));
  for (const m of range(columns[0].length)) {
    for (const n of range(m + 1)) {
      const products = columns.map((h) => timesConjugate(h[m], h[n]));
      entryAt(m, n).forEach((part, i) =>
        expectMean(
          products.map((product) => product[i]),
          part,
          `entry ${m}, ${n}`,
        ),
      );
    }
  }
}

describe('one cluster over the whole array', () => {
  const scenarioOf = (array, scatterers) => ({
    array,
    normalization: 'per-antenna',
    users: { count: 1, coupling: 'full' },
    clusters: {
      count: 1,
      scatterers,
      azimuthDeg: 25,
      elevationDeg: -40,
      spreadDeg: 30,
      region: { antennas: 'all' },
      taper: { slope: 0 },
    },
    evolution: { axis: 'array' },
  });
  const expectBoth = (scenario, entryAt) => {
    expectCovariance(scenario, entryAt);
    const [world] = worldsOf(scenario, [0]);
    const { re, im } = paper.clusterCorrelation(world, world.clusters[0]);
    re.apply((m, n) => {
      expect(re.get(m, n)).toBeCloseTo(entryAt(m, n)[0], 12);
      expect(im.get(m, n)).toBeCloseTo(entryAt(m, n)[1], 12);
    });
  };

  it.each([1, 5])('has the covariance of eq. 7 on a ULA, with %i scatterers', (count) => {
    expectBoth(scenarioOf({ elements: 10, spacingWavelengths: 0.4 }, count), (m, n) =>
      eq7(m - n, 0.4, 25, 30, count),
    );
  });

  it('has the covariance of eq. 13 on a 5 × 3 UPA', () => {
    expectBoth(
      scenarioOf({ type: 'upa', columns: 5, rows: 3, rowSpacingWavelengths: 0.7 }, 3),
      (m, n) => {
        const across = eq7((m % 5) - (n % 5), 0.5, 25, 30, 3);
        const [re, im] = eq7(Math.floor(m / 5) - Math.floor(n / 5), 0.7, -40, 30, 3);
        return timesConjugate(across, [re, -im]);
      },
    );
  });
});

it.each([[{ elements: 11 }], [{ type: 'upa', columns: 3, rows: 4 }]])(
  'has Φ as its covariance with regions, tapers and weights, on %o',
  (array) => {
    const clusters = { count: 4, scatterers: 4, region: { antennas: 6 }, taper: { slope: 0.5 } };
    const scenario = {
      array,
      clusters,
      users: { count: 1, visibleClusters: 3 },
      evolution: { axis: 'array' },
    };
    const { re, im } = paper.userCovariance(worldsOf(scenario, [0])[0], 0);
    expect(re.trace()).toBeCloseTo(1, 12);
    expectCovariance(scenario, (m, n) => [re.get(m, n), im.get(m, n)]);
  },
);

it('has the interference of eq. 35 between two users', () => {
  const scenario = {
    ...BUSY,
    birthDeath: {},
    users: { count: 2, visibleClusters: 3, coupling: 'full' },
    evolution: { axis: 'array' },
  };
  const [world] = worldsOf(scenario, [0]);
  const samples = channelsOf(scenario, range(8000)).map((frame) =>
    powerOf([innerProduct(columnOf(frame, 0), columnOf(frame, 1))]),
  );
  const expected = paper.interferenceVariance(
    paper.userCovariance(world, 0),
    paper.userCovariance(world, 1),
  );
  expect(expected).toBeGreaterThan(0.01);
  expectMean(samples, expected);
});
