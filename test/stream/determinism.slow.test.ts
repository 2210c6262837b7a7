import { expect, it } from 'vitest';
import { emulate, loadScenario } from '../../src/index.js';
import { exact, framesOf, take, WORLDS } from '../support/frames.js';
import { range } from '../support/stats.js';

it.each(WORLDS)('a frame of %s is the same on two workers', async (_, source, overrides) => {
  const scenario = loadScenario(source, overrides);
  const run = framesOf(scenario, range(600)).map(exact);
  expect((await take(emulate(scenario, { frames: 600, workers: 2 }))).map(exact)).toEqual(run);
});

it('is the same ten hours in, by a seek or by running there', () => {
  const tenHours = 36_000_000;
  const [sought] = framesOf('live', [tenHours]).map(exact);
  expect(exact(framesOf('live', range(2001, tenHours - 2000)).at(-1))).toEqual(sought);
  // One unbroken run from the start, in steps of 8 s so that it is quick.
  const small = loadScenario('live', {
    'users.count': 2,
    'clusters.scatterers': 2,
    'birthDeath.clusters.birthRate': 48,
  });
  const slow = loadScenario(small, { 'evolution.stepSeconds': 8 });
  const [fine] = framesOf(small, [tenHours]).map(exact);
  expect(exact(framesOf(slow, range(4501)).at(-1))).toMatchObject({ time: 36_000, H: fine.H });
});
