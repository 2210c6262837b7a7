import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { paper } from '../../src/index.js';
import { verdictOn } from '../../src/study/paper/claims.js';
import { profilesOf } from '../../src/study/paper/figure-trials.js';
import { experimentOf } from '../../src/study/paper/reproduce.js';
import { anglesFor, pairSetup } from '../../src/study/paper/two-users.js';
import { runStudy } from '../../src/study/study.js';
import { runBatch } from '../../src/study/trials.js';
import { scratch, xlchan } from '../support/cli.js';
import { BUSY, worldsOf } from '../support/frames.js';
import { range } from '../support/stats.js';

const eq35 = (world) =>
  paper.interferenceVariance(...[0, 1].map((user) => paper.userCovariance(world, user)));

it('simulated interference is within four standard errors of eq. 35 in 10⁵ trials', async () => {
  const experiments = [
    [90, 30],
    [50, 100],
    [20, -60],
  ].map(([overlap_percent, azimuth_deg]) =>
    experimentOf(
      pairSetup({ taper: 'db-per-metre', overlap_percent, azimuth_deg }, 'paper-static', {
        'clusters.taper.slope': 2,
      }),
      { trials: 1e5 },
    ),
  );
  (await runStudy(experiments, {})).forEach(({ moments }, i) => {
    const [{ value, high }] = moments.estimates();
    const error = (high - value) / 1.96;
    expect(error / value).toBeLessThan(0.012);
    expect(Math.abs(value - eq35(worldsOf(experiments[i].scenario, [0])[0]))).toBeLessThan(
      4 * error,
    );
  });
});

it("the figures' shortcuts equal the paper's matrices", () => {
  const set = { 'birthDeath.clusters': null, 'evolution.warmupSteps': 40, 'array.elements': 160 };
  const experiment = experimentOf(
    pairSetup(
      { taper: 'db-per-metre', overlap_percent: 50, azimuth_deg: 70 },
      'paper-dynamic',
      set,
    ),
    { trials: 3 },
  );
  const values = runBatch({ ...experiment, from: 0 });
  worldsOf(experiment.scenario, range(3)).forEach((world, i) =>
    expect(values[3 * i + 2]).toBeCloseTo(eq35(world), 12),
  );

  const [world] = worldsOf({ ...BUSY, birthDeath: {} }, [0]);
  profilesOf(world).forEach(({ size, powers }, user) => {
    const diagonal = paper.userCovariance(world, user).re.diag();
    expect(size).toBe(diagonal.filter((power) => power > 0).length);
    diagonal.forEach((power, n) => expect(powers[n]).toBeCloseTo(power, 12));
  });
});

it.each([
  [[[1.2, 1.8]], 'holds'],
  [
    [
      [1.2, 1.8],
      [1.9, 2.1],
    ],
    'undecided',
  ],
  [[[NaN, NaN]], 'undecided'],
  [
    [
      [0, 3],
      [2.1, 2.2],
    ],
    'does not hold',
  ],
])('judges the intervals %j against 1 to 2', (intervals, verdict) => {
  expect(
    verdictOn({ range: [1, 2], checks: intervals.map(([low, high]) => ['', { low, high }]) }),
  ).toBe(verdict);
});

it('samples angles finely enough for the ripple between scatterers', () => {
  const [first, second] = anglesFor(false);
  expect(second - first).toBeLessThan(157.5 / 30 / 2);
});

it('reproduce draws every figure, and judges from the data', { timeout: 300_000 }, async () => {
  const path = scratch();
  const { code, stdout, stderr } = await xlchan('reproduce', '--trials', 2, '--out', path());
  expect([code, stderr]).toEqual([0, `wrote ${path('index.html')}\n`]);
  const figures = range(8, 3).flatMap((number) => [`figure-${number}.csv`, `figure-${number}.svg`]);
  expect(readdirSync(path()).sort()).toEqual(['claims.csv', ...figures, 'index.html'].sort());
  const page = readFileSync(path('index.html'), 'utf8');
  for (const name of figures) {
    expect(page).toContain(`"${name}"`);
    expect(readFileSync(path(name), 'utf8')).not.toMatch(/NaN|undefined/);
  }
  // Two trials cannot settle what hundreds do, and a closed form needs none.
  expect(stdout).toMatch(/undecided +The dynamic scenario costs MRC/);
  expect(stdout).toMatch(/holds +Table 4/);
  expect((await xlchan('reproduce', 7, '--out', path())).stderr).toContain('already exists');
  expect((await xlchan('reproduce', 2, '--out', path())).code).toBe(2);
});
