import { expect, it } from 'vitest';
import { loadScenario, paper } from '../../../src/index.js';
import {
  channelsOf,
  columnOf,
  FULL_SITE,
  innerProduct,
  powerOf,
  timesConjugate,
  WAVELENGTH,
  worldsOf,
} from '../../support/frames.js';
import { onSite } from '../../support/site.js';
import { besselJ0, expectMean, mean, range, sum } from '../../support/stats.js';

const TRIALS = { 'evolution.axis': 'independent' };

/** Over worlds, the correlation of each pair of columns is within 0.03 of the real number `wanted`. */
function expectCorrelation(pairs, wanted, label) {
  const products = pairs.map(([a, b]) => innerProduct(a, b));
  const scale = Math.sqrt(
    mean(pairs.map(([a]) => powerOf(a))) * mean(pairs.map(([, b]) => powerOf(b))),
  );
  const [re, im] = [0, 1].map((part) => mean(products.map((product) => product[part])) / scale);
  expect(Math.hypot(re - wanted, im), label).toBeLessThan(0.03);
}

it.each([
  ['a plain site', onSite],
  ['semi-urban', (set) => loadScenario('semi-urban', { ...set, wideband: null })],
])('on %s, the correlation of two users follows J₀(2πd/λ)', (_, scenarioWith) => {
  const distances = [0, 0.001, 0.1, 0.25, 0.383, 0.5, 0.61, 1, 2.1, 5];
  const positions = distances.map((d, i) => [
    20 + d * WAVELENGTH * Math.cos(i),
    5 + d * WAVELENGTH * Math.sin(i),
  ]);
  const frames = channelsOf(scenarioWith({ ...TRIALS, 'site.positions': positions }), range(2000));
  distances.forEach((d, user) =>
    expectCorrelation(
      frames.map((frame) => [columnOf(frame, user), columnOf(frame, 0)]),
      besselJ0(2 * Math.PI * d),
      `${d} wavelengths`,
    ),
  );
});

it("a walker's channel has the autocorrelation J₀(2π·speed·τ/λ)", () => {
  const lags = [0, 2, 5, 8, 12, 20, 30];
  const runs = range(1500).map((seed) =>
    channelsOf(
      onSite({ seed, 'users.count': 1 }),
      lags.map((lag) => 777 + lag),
    ),
  );
  lags.forEach((lag, i) =>
    expectCorrelation(
      runs.map((frames) => [columnOf(frames[i], 0), columnOf(frames[0], 0)]),
      besselJ0((2 * Math.PI * 50 * lag) / 1000),
      `${lag} ms`,
    ),
  );
});

it.each([3, 10])(
  'slants and ports have their closed-form powers and correlations at an XPR of %i dB',
  (xprDb) => {
    const users = { count: 1, antennas: 3, polarization: 'cross' };
    const scenario = onSite({
      ...TRIALS,
      users,
      'array.polarization': 'cross',
      'clusters.xprDb': xprDb,
    });
    const frames = channelsOf(scenario, range(2000));
    const weights = worldsOf(scenario, range(2000)).map(
      ({ links }) => sum(links.map(({ weight }) => weight)) / 6,
    );
    const slant = (frame, port, which) => columnOf(frame, port).filter((_, m) => m % 2 === which);
    const leak = 10 ** (-xprDb / 10);
    for (const port of [0, 1]) {
      const wanted = ((port === 0 ? 1 : -1) * (1 - leak)) / (1 + leak);
      expectCorrelation(
        frames.map((frame) => [slant(frame, port, 0), slant(frame, port, 1)]),
        wanted,
        `slants of port ${port}`,
      );
      for (const which of [0, 1])
        expectMean(
          frames.map(
            (frame, i) => powerOf(slant(frame, port, which)) - (weights[i] * (1 + leak)) / 2,
          ),
          0,
          'power',
        );
    }
    [0, besselJ0(Math.PI), 0, besselJ0(2 * Math.PI), 0].forEach((wanted, i) =>
      expectCorrelation(
        frames.map((frame) => [columnOf(frame, 0), columnOf(frame, i + 1)]),
        wanted,
        `ports 0 and ${i + 1}`,
      ),
    );
  },
);

// On the array axis a world stays put while its gains are redrawn, if its users do not move.
it.each([
  [
    'a ULA',
    {
      array: { type: 'ula', elements: 5, pattern: 'sector' },
      'clusters.rangeM': null,
      lineOfSight: null,
    },
  ],
  [
    'a UPA',
    { array: { type: 'upa', columns: 3, rows: 2 }, 'clusters.rangeM': null, lineOfSight: null },
  ],
  ['everything', { 'array.columns': 2, 'array.rows': 2 }],
])("H has the library's covariances and mean interference on %s", (_, set) => {
  const scenario = loadScenario(FULL_SITE, {
    birthDeath: {},
    wideband: null,
    csi: null,
    'evolution.axis': 'array',
    'site.routes': [[[3, 0]], [[3.01, 0.08]]],
    ...set,
  });
  const [world] = worldsOf(scenario, [0]);
  const frames = channelsOf(scenario, range(12_000));
  const columns = range(8).map((user) => frames.map((frame) => columnOf(frame, user)));
  const directs = channelsOf({ ...scenario, lineOfSight: { kFactorDb: 200 } }, [0])[0];
  const share = scenario.lineOfSight ? 1 / (1 + 10 ** 0.3) : 0;
  for (const [k, j] of [
    [0, 0],
    [5, 5],
    [0, 2],
    [3, 5],
    [0, 5],
  ]) {
    const phi = k === j ? paper.userCovariance(world, k) : paper.crossCovariance(world, k, j);
    for (const [m, n] of [
      [0, 0],
      [1, 0],
      [3, 0],
      [4, 2],
    ]) {
      const direct = timesConjugate(columnOf(directs, k)[m], columnOf(directs, j)[n]);
      const products = columns[k].map((h, i) => timesConjugate(h[m], columns[j][i][n]));
      [phi.re, phi.im].forEach((wanted, part) =>
        expectMean(
          products.map((product) => product[part]),
          wanted.get(m, n) + (k === j ? 0 : share * direct[part]),
          `users ${k} and ${j}, entry ${m}, ${n}`,
        ),
      );
    }
    if (k === j) continue;
    const traces =
      paper.userCovariance(world, k).re.trace() * paper.userCovariance(world, j).re.trace();
    expectMean(
      columns[k].map((h, i) => powerOf([innerProduct(h, columns[j][i])]) / traces),
      paper.meanInterference(world, k, j),
      `interference of ${k} and ${j}`,
    );
  }
  expect(world.links.length).toBeGreaterThan(8);
});
