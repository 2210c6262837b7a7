import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { figuresNamed, reproduce } from '../../src/study/paper/reproduce.js';
import { experimentOf } from '../../src/study/paper/trial-plan.js';
import { pairSetup } from '../../src/study/paper/two-users.js';
import { runStudy } from '../../src/study/study.js';
import { scratch, xlchan } from '../support/cli.js';
import { eq35, worldsOf } from '../support/frames.js';
import { range } from '../support/stats.js';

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

it('reproduce draws every figure, and judges from the data', { timeout: 300_000 }, async () => {
  const path = scratch();
  const { code, stdout, stderr } = await xlchan('reproduce', '--trials', 2, '--out', path());
  expect([code, stderr]).toEqual([0, `wrote ${path('index.html')}\n`]);
  const figures = [...range(8, 3), ...[3, 5, 6, 8].map((number) => `${number}-shared`)].flatMap(
    (name) => [`figure-${name}.csv`, `figure-${name}.svg`],
  );
  const tables = ['claims.csv', 'claims-shared.csv', 'readings.csv'];
  expect(readdirSync(path()).sort()).toEqual([...tables, ...figures, 'index.html'].sort());
  const [own, shared, readings] = tables.map((name) =>
    readFileSync(path(name), 'utf8').trim().split(/\r?\n/),
  );
  expect([shared[0], shared.length, readings.length]).toEqual([own[0], own.length, 1 + 31]);
  // Only the figures whose users have clusters in common depend on the gains.
  const differing = own.filter((line, i) => line !== shared[i]).map((line) => parseInt(line));
  expect([...new Set(differing)]).toEqual([3, 5, 6, 8]);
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

it('reproduce resumes from a checkpoint that the first release left', async () => {
  const checkpoint = scratch()('reproduce.checkpoint');
  copyFileSync('test/fixtures/version-1-reproduce.checkpoint', checkpoint);
  const stop = new AbortController();
  const options = { checkpoint, signal: stop.signal, onProgress: (done) => stop.abort(done) };
  await expect(reproduce(figuresNamed([], {}), {}, options)).rejects.toBe(102);
});
