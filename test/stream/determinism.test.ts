import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { emulate, loadScenario } from '../../src/index.js';
import { BUSY, BUSY_UPA, bytesOf, EVERYTHING, framesOf, take } from '../support/frames.js';
import { range } from '../support/stats.js';

const exact = (frame) => ({ ...frame, H: bytesOf(frame.H).toString('base64') });

describe.each([
  ['live', 'live', { 'evolution.stepSeconds': 0.005 }],
  ['a busy ULA', BUSY, { 'evolution.stepSeconds': 0.005 }],
  ['a busy UPA', BUSY_UPA, { 'evolution.stepSeconds': 0.005 }],
  ['everything', EVERYTHING, { 'evolution.stepSeconds': 0.005 }],
  ['everything on the array axis', EVERYTHING, { 'evolution.axis': 'array' }],
  ['everything in trials', EVERYTHING, { 'evolution.axis': 'independent' }],
  ['the array axis', BUSY_UPA, { 'evolution.axis': 'array' }],
  ['the independent axis', BUSY, { 'evolution.axis': 'independent', 'evolution.warmupSteps': 3 }],
])('a frame of %s', (_, source, overrides) => {
  const scenario = loadScenario(source, overrides);
  const run = framesOf(scenario, range(600)).map(exact);

  it('is the same in any order of seeks', () => {
    const property = fc.property(
      fc.array(fc.nat(599), { minLength: 1, maxLength: 6 }),
      (indices) => {
        expect(framesOf(scenario, indices).map(exact)).toEqual(indices.map((index) => run[index]));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('is the same on two workers', async () => {
    expect((await take(emulate(scenario, { frames: 600, workers: 2 }))).map(exact)).toEqual(run);
  });

  it('differs with the seed', () => {
    expect(exact(framesOf({ ...scenario, seed: 2 }, [0])[0]).H).not.toBe(run[0].H);
  });
});

it.each([
  ['live', 'live'],
  ['a busy UPA', BUSY_UPA],
  ['everything', EVERYTHING],
])('is the same at half the frame rate in %s', (_, source) => {
  const full = framesOf(loadScenario(source, { 'evolution.stepSeconds': 0.003 }), range(800)).map(
    exact,
  );
  const half = framesOf(loadScenario(source, { 'evolution.stepSeconds': 0.006 }), range(400)).map(
    exact,
  );
  half.forEach(({ time, H, sinr }, n) => expect(full[2 * n]).toMatchObject({ time, H, sinr }));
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

it("keeps a user's channel when more users are added", () => {
  const firstUser = (count) => {
    const [{ H }] = framesOf(loadScenario('live', { 'users.count': count }), [5000]);
    return H.filter((_, i) => i % (2 * count) < 2);
  };
  expect(firstUser(9)).toEqual(firstUser(1));
});
