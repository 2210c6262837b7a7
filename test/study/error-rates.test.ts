import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario, sweep } from '../../src/index.js';
import { errorRatesOf } from '../../src/jobs/ber-intervals.js';
import { errorRatesOverTrials } from '../../src/jobs/error-rates.js';
import { countBuiltInErrors } from '../../src/signal/link/scoring.js';
import { linkSettings } from '../../src/signal/link/settings.js';
import { Moments } from '../../src/statistics.js';
import { scratch, SMALL_SCENARIO, xlchan } from '../support/cli.js';
import { BUSY, columnOf, framesOf, powerOf } from '../support/frames.js';
import { mean, normals, range, standardError, sum } from '../support/stats.js';

/** From each world's share of wrong bits, with nobody in outage. */
function rateOf(shares) {
  const moments = new Moments();
  for (const x of shares) moments.add(Float64Array.of(1, x, x, x ** 3, Math.sign(x)));
  return errorRatesOf(moments, 0, ['a']).ber.a;
}

it("is near Student's interval where the worlds are alike", () => {
  const normal = normals('worlds');
  const shares = range(400).map(() => 0.1 + 0.01 * normal());
  const { value, low, high } = rateOf(shares);
  for (const margin of [high - value, value - low])
    expect(margin / standardError(shares)).toBeCloseTo(1.97, 1);
});

it("is near Garwood's interval for a count, where a few worlds fail altogether", () => {
  const { low, high, errorWorlds } = rateOf(range(20_000).map((i) => (i < 3 ? 0.5 : 0)));
  expect([low, high].map((end) => (20_000 * end) / 0.5)).toEqual([
    expect.closeTo(0.619, 2),
    expect.closeTo(8.767, 2),
  ]);
  expect(errorWorlds).toBe(3);
});

it('is rough by the worlds that carry the errors, and not by those that have any', () => {
  const many = range(500).map(() => 1e-4);
  expect([rateOf(many).rough, rateOf(many.with(0, 0.3).with(1, 0.2))]).toMatchObject([
    false,
    { errorWorlds: 500, rough: true },
  ]);
});

it('allows for a world that fails altogether, where few worlds have errors', () => {
  // One world in 10,000 that fails would add 5e-5, and 10,000 trials miss it a third of the time.
  const { value, high } = rateOf(range(10_000).map((i) => (i < 300 ? 1e-3 : 0)));
  expect(high).toBeGreaterThan(value + 5e-5);
});

it.each([
  [1, undefined, 500],
  [100, undefined, 1000],
  [300, undefined, 4000],
  [5000, undefined, 10_000],
  [5000, 70, 70],
])('with one world in %i failing and trials=%s, it takes %i trials', (every, stated, taken) => {
  const termsOf = (trial) => (trial % every === 0 ? [1, 0.5, 0.5, 0.125, 1] : [1, 0, 0, 0, 0]);
  expect(errorRatesOverTrials(termsOf, ['a'], stated).trials).toBe(taken);
});

it('under csi, is that of receivers that use the estimate', async () => {
  const set = { 'users.count': 4, snrDb: 25 };
  const [known, noisy] = await sweep('multipath', {
    set: { ...set, wideband: 'off' },
    vary: { csi: ['off', { pilotSnrDb: 0 }] },
    trials: 60,
    link: {},
    workers: 1,
  });
  expect([known.estimated, noisy.estimated]).toEqual([undefined, true]);
  expect([known.ber.zf.value, noisy.ber.zf_ls]).toEqual([0, known.ber.zf_ls]);
  expect(noisy.ber.zf.value).toBeGreaterThan(0.1);
});

it('bounds a BER without errors by the rule of three, over worlds and not over bits', async () => {
  const link = { symbols: 500 };
  const [{ ber }] = await sweep(
    { ...BUSY, birthDeath: {}, snrDb: 150 },
    { trials: 100, link, workers: 1 },
  );
  expect(ber.zf).toEqual({
    value: 0,
    low: 0,
    high: expect.closeTo(0.0295, 4),
    errorWorlds: 0,
    rough: true,
  });
});

it('leaves the users in outage out of the BER, and reports their share', async () => {
  const set = { snrDb: 12, 'evolution.warmupSteps': 5, 'evolution.axis': 'independent' };
  const [{ ber, outage }] = await sweep(BUSY, {
    set,
    trials: 150,
    link: { modulation: '16qam' },
    workers: 1,
  });
  const heard = framesOf(loadScenario(BUSY, set), range(150)).flatMap((frame) => {
    const { mmse_ls } = countBuiltInErrors(frame, linkSettings({ modulation: '16qam' }, frame));
    return range(4)
      .filter((user) => powerOf(columnOf(frame, user)) > 0)
      .map((user) => mmse_ls[3 * user] / 256);
  });
  expect(outage).toBeGreaterThan(0.1);
  expect([outage, ber.mmse_ls.value]).toEqual([
    expect.closeTo(1 - heard.length / 600, 12),
    expect.closeTo(mean(heard), 12),
  ]);
  expect(sum(heard)).toBeGreaterThan(10);
});

it('sweep --ber adds columns and panels, and leaves the other columns as they are', async () => {
  const at = scratch();
  const run = (name, ...more) =>
    xlchan(
      'sweep',
      ...SMALL_SCENARIO,
      '--set',
      'users.count=3',
      '--vary',
      'snrDb=5,190',
      '--trials',
      30,
      '--out',
      at(name),
      ...more,
    );
  const [{ stdout }] = await Promise.all([
    run('a.csv', '--ber', 'qpsk', '--symbols', 20, '--plot', at('a.svg')),
    run('b.csv'),
  ]);
  const [withBer, plain] = ['a.csv', 'b.csv'].map((name) =>
    readFileSync(at(name), 'utf8').trim().split('\n'),
  );
  expect(withBer.map((line, i) => line.slice(0, plain[i].length))).toEqual(plain);
  expect(withBer[0].slice(plain[0].length)).toBe(
    ',ber,ber_low,ber_high,ber_error_worlds,ber_ls,ber_ls_low,ber_ls_high,ber_ls_error_worlds,outage,ber_rough,ber_ls_rough',
  );
  expect(stdout).toMatch(/^190 .*no errors \(under 9\.\de-2\)/m);
  expect(readFileSync(at('a.svg'), 'utf8')).toContain('BER with an LS estimate');
  expect(await run('c.csv', '--symbols', 20)).toMatchObject({
    code: 2,
    stderr: 'xlchan: --symbols needs --ber\n',
  });
});
