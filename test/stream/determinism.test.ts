import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { BUSY_UPA, EVERYTHING, exact, framesOf, WORLDS } from '../support/frames.js';
import { range } from '../support/stats.js';

describe.each(WORLDS)('a frame of %s', (_, source, overrides) => {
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

it("keeps a user's channel when more users are added", () => {
  const firstUser = (count) => {
    const [{ H }] = framesOf(loadScenario('live', { 'users.count': count }), [5000]);
    return H.filter((_, i) => i % (2 * count) < 2);
  };
  expect(firstUser(9)).toEqual(firstUser(1));
});
