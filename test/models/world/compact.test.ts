import { inspect } from 'node:util';
import fc from 'fast-check';
import { from } from 'rxjs';
import seedrandom from 'seedrandom';
import { describe, expect, it } from 'vitest';
import { loadScenario, synthesize } from '../../../src/index.js';
import { LinkStrengths } from '../../../src/models/double-scattering/world/link-strength.js';
import { RandomKey } from '../../../src/models/random-key.js';
import { channelsOf, collect, columnOf, exact, powerOf, worldsOf } from '../../support/frames.js';
import { range } from '../../support/stats.js';

it("a key that is built in parts gives seedrandom's numbers for the whole name", () => {
  const ids = fc.oneof(fc.nat(120), fc.nat(2 ** 24), fc.maxSafeNat());
  fc.assert(
    fc.property(fc.maxSafeNat(), fc.string(), ids, fc.string(), (seed, a, id, b) => {
      const key = RandomKey.of(seed).and(a, id);
      const [ours, theirs] = [key.uniform(b), seedrandom.tychei(`${seed}${a}${id}${b}`)];
      for (let n = 0; n < 5; n++) expect(ours.next()).toBe(theirs() + 2 ** -33);
      const again = seedrandom.tychei(`${seed}${a}${id}${b}`);
      expect(key.words(b)).toEqual([again.int32(), again.int32()]);
    }),
    { seed: 1, examples: [0, 10, 2 ** 23 - 1, 2 ** 23].map((id) => [1, '/user/', id, '']) },
  );
});

it("a link's strength is the mean entry of R̃, on a grating lobe too", () => {
  const scenario = loadScenario('paper-static', { 'evolution.axis': 'array' });
  const strengths = new LinkStrengths(scenario);
  for (const count of [0, 1, 2, 5, 31, 200, 5]) {
    for (const azimuthDeg of [0, 11.3, (-180 / Math.PI) * Math.asin(0.2), 90, -1234]) {
      let expected = 0;
      for (const wave of range(count)) {
        const offset = count > 1 ? 135 * (wave / (count - 1) - 0.5) : 0;
        const rate = 2 * Math.PI * 5 * Math.sin(((offset - azimuthDeg) * Math.PI) / 180);
        const terms = range(count).map((n) => [Math.cos(rate * n), Math.sin(rate * n)]);
        expected += powerOf([terms.reduce(([a, b], [c, d]) => [a + c, b + d])]) / count ** 2;
      }
      const cluster = { scatterers: range(count), verticalScatterers: [] };
      expect(strengths.of(cluster, { azimuthDeg, elevationDeg: 0 })).toBeCloseTo(expected, 10);
    }
  }
});

describe.each(['time', 'array', 'independent'])('a world on the %s axis', (axis) => {
  const scenario = loadScenario('live', {
    'evolution.axis': axis,
    'evolution.start': 'initial',
    'evolution.stepSeconds': 0.2,
    'csi.ageSeconds': 0.002,
    'users.count': 3,
  });
  const indices = [0, 1, 2, 9];
  const through = (worlds) => collect(from(worlds).pipe(synthesize()));

  it('is the same whenever someone first looks', () => {
    const late = worldsOf(scenario, indices).reverse();
    const copies = late.map((world) => structuredClone(world)).reverse();
    expect(copies).toEqual(indices.map((index) => worldsOf(scenario, [index])[0]));
    expect(copies[0].clusters[0].scatterers).toHaveLength(31);
  });

  it('spreads, freezes and prints as plain data', () => {
    const [world] = worldsOf(scenario, [1]);
    expect(Object.freeze(world).users).toBe({ ...world }.users);
    expect(inspect(world, { depth: 1 })).toMatch(/users: \[ \[Object\], \[Object\], \[Object\] \]/);
    expect(JSON.parse(JSON.stringify(world)).clusters).toHaveLength(world.clusters.length);
  });

  it('gives the same channel once it has been copied', () => {
    const copies = worldsOf(scenario, indices).map((world) => ({
      ...structuredClone(world),
      scenario,
    }));
    expect(through(copies).map(exact)).toEqual(channelsOf(scenario, indices).map(exact));
  });

  it('is not affected by a cluster that was taken out of an earlier world', () => {
    const [first, later] = worldsOf(scenario, [2, 3]);
    first.clusters = first.clusters.filter(({ id }) => id !== first.links[0].clusterId);
    const [, frame] = through([first, later]);
    expect(exact(frame)).toEqual(exact(channelsOf(scenario, [3])[0]));
  });

  it.each([
    ['replaced', (world) => (world.users = world.users.with(1, { id: 1, scatterers: [] }))],
    ['changed in place', (world) => (world.users[1].scatterers = [])],
  ])('counts as its subscriber left it, with a user %s', (_, change) => {
    const [world] = worldsOf(scenario, [2]);
    change(world);
    const [frame] = through([world]);
    expect(range(3).map((user) => powerOf(columnOf(frame, user)) > 0)).toEqual([true, false, true]);
  });
});
