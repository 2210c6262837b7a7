import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sweep } from '../../src/index.js';
import { scratch, SMALL_SCENARIO, start, xlchan } from '../support/cli.js';
import { EVERYTHING } from '../support/frames.js';
import { until } from '../support/sockets.js';

it('the command gives the same bytes on one thread, on two, and after interruptions', async () => {
  const path = scratch();
  const args = (name, workers) => [
    'sweep',
    ...SMALL_SCENARIO,
    '--vary',
    'users.count=4,12',
    '--trials',
    4000,
    '--out',
    path(name),
    '--workers',
    workers,
  ];
  await Promise.all([xlchan(...args('one.csv', 1)), xlchan(...args('two.csv', 2))]);
  const checkpoint = () =>
    existsSync(path('cut.csv.checkpoint')) && readFileSync(path('cut.csv.checkpoint'), 'utf8');
  for (const [signal, code] of [
    ['SIGKILL', null],
    ['SIGINT', 130],
  ]) {
    const [job, before] = [start(...args('cut.csv', 1)), checkpoint()];
    await until(() => checkpoint() !== before);
    job.child.kill(signal);
    expect([(await job.done).code, existsSync(path('cut.csv'))]).toEqual([code, false]);
  }
  expect((await xlchan(...args('cut.csv', 2), '--seed', 2)).stderr).toContain('other settings');
  expect((await xlchan(...args('cut.csv', 2))).stderr).toMatch(
    /resuming .* after [1-9]\d* of 8000/,
  );
  const [one, ...others] = ['one', 'two', 'cut'].map((name) =>
    readFileSync(path(`${name}.csv`), 'utf8'),
  );
  expect(others).toEqual([one, one]);
  expect(one).toMatch(/^users.count,combiner,trials,sinr_mean_db,sinr_mean_db_low,.*\n4,mrc,4000,/);
  expect(existsSync(path('cut.csv.checkpoint'))).toBe(false);
});

it('sweeps what goes beyond the paper', async () => {
  const points = await sweep(EVERYTHING, {
    vary: { 'csi.ageSeconds': [0, 0.002, 0.008] },
    set: { 'birthDeath.clusters': null, 'birthDeath.scatterers': null },
    trials: 200,
  });
  points.slice(1).forEach(({ se }, i) => expect(se.mmse.high).toBeLessThan(points[i].se.mmse.low));
});
