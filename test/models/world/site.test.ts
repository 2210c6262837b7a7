import { expect, it } from 'vitest';
import { loadScenario } from '../../../src/index.js';
import { BUSY_SITE, FULL_SITE, WAVELENGTH, worldsOf } from '../../support/frames.js';
import { onSite, oneCluster } from '../../support/site.js';
import { expectMean, range, sum } from '../../support/stats.js';

const placeOf = ({ userPositions }, user) => [...userPositions.subarray(3 * user, 3 * user + 3)];
const closeTo = (values) => values.map((value) => expect.closeTo(value, 9));

it('links each user to the footprints that it stands in, with weights from the rim and the shadowing', () => {
  const scenario = onSite({
    site: { area: { xM: [1, 300], yM: [-150, 150] }, footprintM: 20, edgeM: 15, shadowingDb: 8 },
    'clusters.count': 200,
    'users.count': 150,
  });
  for (const world of worldsOf(scenario, [0, 900, 50_000])) {
    const wanted = range(150).flatMap((userId) => {
      const [x, y] = placeOf(world, userId);
      const seen = world.clusters.flatMap(({ id, footprint, shadowingDb }) => {
        const depth = (20 - Math.hypot(x - footprint.xM, y - footprint.yM)) / 15;
        const rim = Math.sin((Math.PI / 2) * Math.min(1, depth)) ** 2;
        return depth > 0 ? { id, rim, u: rim * 10 ** (shadowingDb / 10) } : [];
      });
      const scale = Math.min(1, sum(seen.map(({ rim }) => rim))) / sum(seen.map(({ u }) => u));
      return seen.map(({ id, u }) => [userId, id, expect.closeTo(u * scale, 12)]);
    });
    expect(wanted.length).toBeGreaterThan(200);
    expect(world.links.map(({ userId, clusterId, weight }) => [userId, clusterId, weight])).toEqual(
      wanted,
    );
  }
});

it('users more than two radii apart share no cluster', () => {
  const scenario = onSite({
    'site.positions': [
      [9, -24.51],
      [9, 24.51],
      [9, 20],
    ],
    'evolution.axis': 'independent',
  });
  const sharing = (other) =>
    worldsOf(scenario, range(300)).filter(({ links }) => {
      const ids = links
        .filter(({ userId }) => userId === 0 || userId === other)
        .map(({ clusterId }) => clusterId);
      return new Set(ids).size < ids.length;
    }).length;
  expect(sharing(1)).toBe(0);
  expect(sharing(2)).toBeGreaterThan(20);
});

it('entering and leaving a footprint are events', () => {
  const scenario = oneCluster(
    {},
    {
      site: {
        routes: [
          [
            [20, -30.5],
            [20, 30],
          ],
        ],
        footprintM: 10,
      },
      'users.speedMps': 1000,
      'evolution.stepSeconds': 0.001,
    },
  );
  const events = worldsOf(scenario, range(60)).flatMap(({ index, events }) =>
    events.map(({ type }) => [index, type]),
  );
  expect(events).toEqual([
    [21, 'link-gained'],
    [21, 'outage-ended'],
    [41, 'link-lost'],
    [41, 'outage-began'],
  ]);
});

const ROUTES = {
  'site.routes': [
    [
      [10, 0],
      [13, 4],
      [13, 4],
      [13, 4, 2],
    ],
    [[7, 7]],
  ],
  'users.speedMps': 2,
};

it('walks a route there and back, at the speed of the users', () => {
  const worlds = worldsOf(onSite(ROUTES), [0, 1250, 3000, 3500, 4000, 5750, 7000, 8250, 500]);
  expect(worlds.map((world) => placeOf(world, 0))).toEqual(
    [
      [10, 0, 0],
      [11.5, 2, 0],
      [13, 4, 1],
      [13, 4, 2],
      [13, 4, 1],
      [11.5, 2, 0],
      [10, 0, 0],
      [11.5, 2, 0],
      [10.6, 0.8, 0],
    ].map(closeTo),
  );
  for (const world of worlds) expect(placeOf(world, 1)).toEqual([7, 7, 0]);
});

it('takes a step of d_s on the array axis, and finds a walker anywhere on its route in a trial', () => {
  const [stepped] = worldsOf(onSite({ ...ROUTES, 'evolution.axis': 'array' }), [2]);
  expect(placeOf(stepped, 0)).toEqual(closeTo([10 + 6 * WAVELENGTH, 8 * WAVELENGTH, 0]));
  const trials = worldsOf(
    onSite({ ...ROUTES, 'evolution.axis': 'independent', 'clusters.count': 1 }),
    range(1000),
  );
  const walked = trials
    .map((world) => placeOf(world, 0))
    .map(([x, y, z]) => Math.hypot(x - 10, y) + z);
  expectMean(walked, 3.5);
  expectMean(
    walked.map((metres) => metres ** 2),
    49 / 3,
  );
});

it("lays out a terminal's ports along y, with the terminal's gain", () => {
  const [world] = worldsOf(
    loadScenario(FULL_SITE, {
      'site.positions': [
        [3, 0],
        [4, 1, 2],
      ],
      'site.pathLoss': null,
    }),
    [0],
  );
  const offsets = [-1, -1, 1, 1].map((side) => (side * WAVELENGTH) / 4);
  expect(range(8).map((port) => placeOf(world, port))).toEqual(
    [...offsets.map((dy) => [3, dy, 0]), ...offsets.map((dy) => [4, 1 + dy, 2])].map(closeTo),
  );
  expect([...world.userGains]).toEqual(closeTo([1, 1, 1, 1, ...Array(4).fill(10 ** -0.3)]));
});

it('reports positions, with a positive azimuth towards −y and a positive elevation towards −z', () => {
  const cluster = {
    azimuthDeg: 30,
    elevationDeg: 60,
    rangeM: 8,
    region: { firstColumn: 2, columns: 3 },
  };
  const [{ clusters }] = worldsOf(
    oneCluster(cluster, { array: { type: 'upa', columns: 8, rows: 3 } }),
    [0],
  );
  const place = closeTo([
    2 * Math.sqrt(3),
    1.5 * WAVELENGTH - 2,
    0.5 * WAVELENGTH - 4 * Math.sqrt(3),
  ]);
  expect(clusters[0]).toMatchObject({
    positionM: place,
    verticalScatterers: [],
    footprint: { xM: 20, yM: 0, radiusM: 24.5 },
  });
  expect(clusters[0].scatterers.map(({ positionM }) => positionM)).toEqual(Array(6).fill(place));
});

it.each(['time', 'array', 'independent'])(
  'an aged estimate has the links of where the users were, on the %s axis',
  (axis) => {
    const scenario = loadScenario(BUSY_SITE, {
      'evolution.axis': axis,
      'csi.ageSeconds': 0.1,
      'users.count': 30,
    });
    const [{ earlier, links }] = worldsOf(scenario, [300]);
    expect(earlier.links).not.toEqual(links);
    expect(earlier.links.length).toBeGreaterThan(20);
    for (const { userId, clusterId } of earlier.links) {
      const { xM, yM } = earlier.clusters.find(({ id }) => id === clusterId).footprint;
      const [x, y] = placeOf(earlier, userId);
      expect(Math.hypot(x - xM, y - yM)).toBeLessThan(0.9);
    }
  },
);
