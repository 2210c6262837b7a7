import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { scratch } from '../support/cli.js';
import { BUSY, columnOf, framesOf, worldsOf } from '../support/frames.js';
import { range, sum } from '../support/stats.js';

const LISTED = {
  array: { elements: 32 },
  clusters: {
    taper: { unit: 'db-per-metre' },
    list: [
      { region: { firstColumn: 2, columns: 5 }, azimuthDeg: 30, spreadDeg: 10, slope: 0 },
      { region: { firstColumn: 29, columns: 3 }, azimuthDeg: { uniform: [1, 2] } },
    ],
  },
  users: { sees: [[1], [1, 0], []] },
};

it('places listed clusters, and lets each user see those that it names', () => {
  const scenario = loadScenario(LISTED, { 'clusters.list.0.azimuthDeg': -40 });
  expect([scenario.users.count, scenario.clusters.count, loadScenario(scenario)]).toEqual([
    3,
    2,
    scenario,
  ]);
  const [{ clusters, links }] = worldsOf(scenario, [5]);
  expect(clusters[0]).toMatchObject({ azimuthDeg: -40, slope: 0 });
  expect([
    clusters[0].scatterers[0].angleDeg,
    clusters[0].scatterers[30].angleDeg,
    Math.floor(clusters[1].azimuthDeg),
  ]).toEqual([-45, -35, 1]);
  expect(sum(links.map(({ weight }) => weight))).toBeCloseTo(2, 12);
  const [frame] = framesOf(scenario, [5]);
  const heard = (user) => range(32).filter((m) => columnOf(frame, user)[m][0] !== 0);
  expect(range(3).map(heard)).toEqual([range(3, 29), [...range(5, 2), ...range(3, 29)], []]);
});

it('leaves the other clusters as they were, and takes no newborn for a named one', () => {
  const [plain, listed] = [{}, { 'clusters.list': [{ slope: 7 }] }].map(
    (set) => worldsOf(loadScenario(BUSY, set), [0])[0].clusters,
  );
  expect(listed).toEqual(plain.with(0, { ...plain[0], slope: 7 }));
  const [late] = worldsOf(loadScenario(BUSY, { 'users.sees': [[0], [1], [2], [3]] }), [20_000]);
  expect([late.clusters.length > 0, late.links]).toEqual([true, []]);
});

it.each([
  [{ 'clusters.list.1.region.columns': 4 }, "reaches column 32, but the array's last is 31"],
  [{ 'clusters.list.0.region.rows': 2 }, 'reaches row 1'],
  [{ 'clusters.list.2.slope': 1 }, "there is no item 2: the scenario's clusters.list lists 2"],
  [{ 'clusters.count': 1 }, 'clusters.list has 2'],
  [{ 'clusters.list': [] }, 'must be a list of 1 to 4096'],
  [{ 'users.count': 4 }, 'users.sees lists 3'],
  [{ 'users.sees.0': [2] }, 'names cluster 2, but they count from 0 to 1'],
  [{ 'users.sees.0': [1, 1] }, 'names a cluster twice'],
])('refuses %j', (set, message) => expect(() => loadScenario(LISTED, set)).toThrow(message));

it("names the line of a list's item", () => {
  const path = scratch()('a.yaml');
  writeFileSync(path, 'clusters:\n  list:\n    - slope: 1\n    - slope: 2\n      azimuth: 3\n');
  expect(() => loadScenario(path)).toThrow(/a.yaml:5: .*did you mean "clusters.list.1.azimuthDeg"/);
});

it.each([
  [`seed: 1\nusers: ${'['.repeat(400_000)}`, ':2: the text is nested too deeply; the limit is 32'],
  [`seed:\n ${'- '.repeat(40)}1`, ':2: the text is nested too deeply'],
  [`users: {gainsDb: [${Array(400_000).fill(0)}]}`, 'too many YAML tokens; the limit is 250000'],
])('refuses text that would swamp the parser (%#)', (text, message) => {
  const path = scratch()('a.yaml');
  writeFileSync(path, text);
  expect(() => loadScenario(path)).toThrow(message);
});

it('reads the longest list of clusters', () => {
  const path = scratch()('a.yaml');
  const item =
    '    - {region: {firstColumn: 1, columns: 9}, azimuthDeg: 3, spreadDeg: 9, slope: 1}\n';
  writeFileSync(path, `clusters:\n  list:\n${item.repeat(4096)}`);
  expect(loadScenario(path).clusters.count).toBe(4096);
});

it("a list of the radios' offsets does not change the number of users", () => {
  expect(() => loadScenario({ radio: { carrierOffsetHz: [1, 2] } })).toThrow(
    'lists 2, but users.count is 16',
  );
});
