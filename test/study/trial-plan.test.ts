import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { measured, verdictOn } from '../../src/study/paper/claims.js';
import { factorNeeded, TrialPlan } from '../../src/study/paper/trial-plan.js';
import { runStudy } from '../../src/study/study.js';
import { scratch } from '../support/cli.js';

const point = (elements, usual) => ({
  preset: 'paper-static',
  set: { 'array.elements': elements, 'users.count': 2, 'clusters.count': 1 },
  measure: 'sinr',
  trials: { usual, paper: usual },
});
const [CLOSE, CLEAR, COSTLY] = [point(4, 10), point(5, 10), point(6, 400)];

/** Each claim's interval is 1 ± 1/√trials, so it takes 1/margin² trials to bear it out. */
const FIGURE = {
  dependsOnGains: true,
  setups: [CLOSE, CLEAR, COSTLY],
  claims: (resultOf) =>
    [
      [CLOSE, 0.2],
      [CLEAR, 0.5],
      [COSTLY, 0.001],
    ].map(([setup, margin]) => {
      const find = () => {
        const half = resultOf(setup).moments.count ** -0.5;
        return { value: 1, low: 1 - half, high: 1 + half };
      };
      return { range: [1 - margin, Infinity], checks: [['', find]] };
    }),
};

async function run(effort, options = {}) {
  const plan = new TrialPlan([FIGURE], effort);
  await runStudy(plan.first, { workers: 1, ...options }, plan);
  return ['per-user', 'shared'].map((gains) => plan.results(FIGURE, gains));
}

it('needs more trials as the square of the interval over the way to the nearest end', () => {
  expect(factorNeeded({ value: 3, low: 1, high: 4 }, [2, Infinity])).toBe(9);
  expect(factorNeeded({ value: 3, low: 1, high: 4 }, [3.5, 9])).toBe(9);
});

it('gives further trials to the undecided claims that it can afford, and to no others', async () => {
  const results = await run({});
  for (const resultOf of results) {
    expect(FIGURE.setups.map((setup) => resultOf(setup).moments.count)).toEqual([57, 10, 400]);
    expect(FIGURE.claims(resultOf).map(measured).map(verdictOn)).toEqual([
      'holds',
      'holds',
      'undecided',
    ]);
  }
  expect(results.map((resultOf) => resultOf(CLOSE).scenario.clusters.gains)).toEqual([
    'per-user',
    'shared',
  ]);
  const [fixed] = await run({ trials: 10 });
  expect(fixed(CLOSE).moments.count).toBe(10);
});

it('resumes within the further trials, unless they were other ones', async () => {
  const checkpoint = scratch()('a');
  const stop = new AbortController();
  const onProgress = (done) => done > 2 * 420 && stop.abort('stopped');
  await expect(run({}, { checkpoint, signal: stop.signal, onProgress })).rejects.toBe('stopped');
  const saved = JSON.parse(readFileSync(checkpoint, 'utf8'));

  const heard = [];
  const [, resumed] = await run(
    {},
    { checkpoint, onProgress: (...counts) => heard.push(counts.slice(0, 2)) },
  );
  expect(heard[0]).toEqual([2 * 420 + 57, 2 * (420 + 57)]);
  expect(resumed(CLOSE)).toEqual((await run({}))[1](CLOSE));

  writeFileSync(checkpoint, JSON.stringify({ ...saved, later: [saved.later[0], 'another'] }));
  await expect(run({}, { checkpoint })).rejects.toThrow('other settings');
});
