import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../../src/index.js';
import { BUSY, BUSY_UPA, framesOf, worldsOf } from '../../support/frames.js';
import { expectMean, mean, range } from '../../support/stats.js';

const counts = (owners) => owners.map(({ scatterers }) => scatterers.length);
/** Sums over a world's members, whose means and spreads tell the distributions apart. */
const STATISTICS = Object.entries({
  clusters: ({ clusters }) => clusters.length,
  'clusters squared': ({ clusters }) => clusters.length ** 2,
  "clusters' scatterers": ({ clusters }) => counts(clusters).reduce((a, b) => a + b, 0),
  'their squares': ({ clusters }) => counts(clusters).reduce((a, b) => a + b * b, 0),
  founders: ({ clusters }) =>
    clusters.flatMap(({ scatterers }) => scatterers.filter(({ id }) => id < 10)).length,
  "users' scatterers": ({ users }) => mean(counts(users)),
  'silent users': ({ users }) => mean(counts(users).map((count) => Number(count === 0))),
  ages: ({ clusters, time }) => clusters.reduce((sum, { bornAt }) => sum + time - bornAt, 0),
  'time left': ({ clusters, time }) =>
    clusters.reduce((sum, { diesAt }) => sum + Math.min(9, diesAt - time), 0),
  power: ({ links }) => links.reduce((sum, { weight }) => sum + weight, 0),
});

function expectAlike(worlds, others, except = []) {
  for (const [name, of] of STATISTICS)
    if (!except.includes(name)) expectMean(worlds.map(of), others.map(of), name);
}

const ROOMY = { ...BUSY, clusters: { ...BUSY.clusters, scatterers: 9 } };
const FIXED_CLUSTERS = { ...ROOMY, birthDeath: { scatterers: BUSY.birthDeath.scatterers } };

describe.each([
  ['everything turns over', ROOMY],
  ['the clusters stay', FIXED_CLUSTERS],
])('where %s, a settled start is like a long run', (_, source) => {
  const except = source === FIXED_CLUSTERS ? ['ages'] : [];

  it.each(['time', 'array'])('on the %s axis', (axis) => {
    const worlds = (start, index) =>
      range(600).flatMap((seed) =>
        worldsOf(loadScenario(source, { seed, evolution: { axis, start } }), [index]),
      );
    expectAlike(worlds('settled', 0), worlds('initial', 20_000), except);
  });

  it('on the independent axis, where it is the default', () => {
    const worlds = (set) =>
      worldsOf(loadScenario(source, { 'evolution.axis': 'independent', ...set }), range(2000));
    expectAlike(worlds({}), worlds({ 'evolution.warmupSteps': 500 }), except);
  });
});

it("a cluster's scatterers have the mean of the closed form", () => {
  // A cluster outlives a scatterer with the chance 2/3 here, so 9 founders leave 3, and 2/3 of 2 are born.
  const birthDeath = {
    clusters: { birthRate: 5, deathRate: 1, coherenceM: 200 },
    scatterers: { birthRate: 2, deathRate: 1, coherenceM: 1000 },
  };
  const scenario = loadScenario({ ...ROOMY, birthDeath }, { 'evolution.axis': 'independent' });
  expectMean(
    worldsOf(scenario, range(1000)).flatMap(({ clusters }) => counts(clusters)),
    3 + 4 / 3,
  );
});

it('the number of users does not change the world of a trial', () => {
  const [few, many] = [2, 40].map((count) =>
    worldsOf(
      loadScenario('live', { 'evolution.axis': 'independent', 'users.count': count }),
      range(5),
    ),
  );
  few.forEach(({ clusters, users }, n) => {
    expect([many[n].clusters, many[n].users.slice(0, 2)]).toEqual([clusters, users]);
  });
});

it('a settled frame is the same after a seek, also while its first members fade in', () => {
  const scenario = loadScenario(BUSY_UPA, {
    'evolution.start': 'settled',
    'evolution.stepSeconds': 0.005,
  });
  const frames = framesOf(scenario, range(100));
  for (const index of [99, 3, 40, 0]) expect(framesOf(scenario, [index])).toEqual([frames[index]]);
});

describe('the start', () => {
  const TRIALS = { 'evolution.axis': 'independent' };
  const LISTED = { 'clusters.list': [{ azimuthDeg: 3 }] };

  it.each([
    ['live', {}, 'settled'],
    ['near-field', { 'evolution.axis': 'array' }, 'settled'],
    ['wideband', TRIALS, 'settled'],
    ['multipath', {}, undefined],
    ['multipath', TRIALS, 'settled'],
    ['semi-urban', TRIALS, 'settled'],
    ['paper-dynamic', TRIALS, undefined],
    [BUSY, {}, undefined],
    [loadScenario(BUSY), TRIALS, 'settled'],
    ['live', { ...TRIALS, 'evolution.warmupSteps': 0 }, undefined],
    ['live', LISTED, undefined],
  ])('of case %# is %s', (source, set, start) => {
    const scenario = loadScenario(source, set);
    expect(scenario.evolution.start).toBe(start);
    expect(loadScenario(structuredClone(scenario))).toEqual(scenario);
  });

  it.each([
    [{ ...LISTED, 'evolution.start': 'settled' }, 'clusters.list names the first clusters'],
    [{ ...TRIALS, 'users.sees': [[0]] }, 'users.sees names the first clusters'],
  ])('cannot be settled with %j, and the advice works', (set, message) => {
    expect(() => loadScenario('live', set)).toThrow(message);
    expect(
      worldsOf(loadScenario('live', { ...set, 'evolution.start': 'initial' }), [0])[0].clusters[0]
        .id,
    ).toBe(0);
  });
});
