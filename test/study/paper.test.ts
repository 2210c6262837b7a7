import { expect, it } from 'vitest';
import { paper } from '../../src/index.js';
import { verdictOn } from '../../src/study/paper/claims.js';
import { profilesOf } from '../../src/study/paper/figure-trials.js';
import { figuresNamed } from '../../src/study/paper/reproduce.js';
import { experimentOf, TrialPlan } from '../../src/study/paper/trial-plan.js';
import { anglesFor, pairSetup } from '../../src/study/paper/two-users.js';
import { runBatch } from '../../src/study/trials.js';
import { BUSY, eq35, worldsOf } from '../support/frames.js';
import { range } from '../support/stats.js';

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

it.each([
  [{}, 3194, 11109943736373687687n],
  [{ seed: 7, full: true }, 5424, 14556167609115520235n],
])('with %j, the points keep the seeds of the published verdicts', (effort, count, total) => {
  const plan = new TrialPlan(figuresNamed([], effort), effort);
  const seeds = [...plan.first, ...plan.next([])].map(({ scenario }) => BigInt(scenario.seed));
  expect([seeds.length, seeds.reduce((a, b) => a + b)]).toEqual([count, total]);
});
