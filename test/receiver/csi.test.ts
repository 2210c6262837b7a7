import { expect, it } from 'vitest';
import { computeMetrics, loadScenario } from '../../src/index.js';
import {
  BUSY,
  BUSY_SITE,
  channelsOf,
  EVERYTHING,
  framesOf,
  meanSquaredGap,
} from '../support/frames.js';
import { decibels, expectMean, range, sum } from '../support/stats.js';
import { added, channelFrom, randomColumns, scaled, sinrByDefinition } from './reference.js';

const COMBINERS = ['mrc', 'zf', 'mmse'];

it('is eq. 26 for combiners made from the estimate', () => {
  const [columns, errors] = [randomColumns(12, 5), randomColumns(12, 5, 'errors')];
  const channel = channelFrom(columns, 0.3);
  const guess = channelFrom(
    columns.map((column, k) => added(column, scaled(errors[k], 0.2))),
    0.3,
  );
  const found = computeMetrics({ ...channel, estimate: guess.H });
  const wanted = sinrByDefinition(channel, guess);
  for (const name of COMBINERS)
    wanted[name].forEach((sinr, k) => expect(found.sinr[name][k] / sinr).toBeCloseTo(1, 10));
  expect(found.se.zf).toBeCloseTo(sum(wanted.zf.map((sinr) => Math.log2(1 + sinr))), 9);
  expect(() => computeMetrics({ ...channel, estimate: guess.H.with(3, NaN) })).toThrow('finite');
});

it.each([
  ['live', 'live', {}],
  ['outages', BUSY, {}],
  ['a ZF that collapses', 'paper-static', { 'array.elements': 64, 'users.count': 40 }],
  ['everything', EVERYTHING, {}],
])('gives the usual SINR when perfect and fresh, with %s', (_, base, set) => {
  const [usual, known] = [null, { ageSeconds: 0, pilotSnrDb: 'perfect' }].map((csi) =>
    framesOf(
      loadScenario(base, { ...set, csi }),
      range(40).map((n) => 300 * n),
    ),
  );
  const level = (sinr) => decibels(Math.max(sinr, 1e-10));
  usual.forEach((frame, n) => {
    expect([known[n].H, known[n].rank]).toEqual([frame.H, frame.rank]);
    for (const name of COMBINERS)
      frame.sinr[name].forEach((sinr, k) =>
        expect(Math.abs(level(known[n].sinr[name][k]) - level(sinr))).toBeLessThan(0.01),
      );
  });
});

it('has the error of least squares', () => {
  for (const [csi, variance] of [
    [{}, 1e-3 / 16],
    [{ pilots: 50, pilotSnrDb: 10 }, 0.1 / 50],
  ]) {
    expectMean(
      channelsOf(loadScenario('wideband', { csi }), range(30)).map(
        ({ H, estimate }) => meanSquaredGap(H, estimate) / variance,
      ),
      1,
    );
  }
});

const aged = (source, csi) =>
  channelsOf(
    loadScenario(source, {
      'evolution.stepSeconds': 2 ** -7,
      csi: { ageSeconds: 3 * 2 ** -7, pilotSnrDb: 'perfect', ...csi },
    }),
    range(200),
  );

it.each(['initial', 'settled'])(
  'knows the channel of exactly its age ago, from the %s start',
  (start) => {
    const frames = aged({ ...EVERYTHING, evolution: { start } });
    frames.slice(3).forEach(({ estimate }, n) => expect(estimate).toEqual(frames[n].H));
    expect(new Set(frames.slice(0, 4).map(({ estimate }) => `${estimate}`)).size).toBe(4);
  },
);

it('knows no channel before earliestSeconds', () => {
  const frames = aged(EVERYTHING, { earliestSeconds: 0 });
  frames.forEach(({ estimate }, n) => expect(estimate).toEqual(frames[Math.max(0, n - 3)].H));
});

// The last is far longer than any lifetime, so the estimate is of other scatterers altogether.
it.each([
  ['a settled world', { ...BUSY, evolution: { start: 'settled' } }, 0.004],
  ['a fixed world', { ...BUSY, birthDeath: {} }, 0.004],
  ['a site', { ...BUSY_SITE, birthDeath: {}, lineOfSight: {} }, 0.004],
  ['a settled world, long ago', { ...BUSY, evolution: { start: 'settled' } }, 100],
])('is as far off in frame 0 as later on, in %s', (_, source, ageSeconds) => {
  const errors = range(150).map((seed) =>
    channelsOf(
      loadScenario(source, { seed, csi: { ageSeconds, pilotSnrDb: 'perfect' } }),
      [0, 200_000],
    ).map(({ H, estimate }) => meanSquaredGap(H, estimate)),
  );
  expectMean(
    errors.map(([first]) => first),
    errors.map(([, later]) => later),
  );
});
