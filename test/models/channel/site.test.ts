import { describe, expect, it } from 'vitest';
import { loadScenario, paper } from '../../../src/index.js';
import {
  BUSY_SITE,
  channelsOf,
  columnOf,
  entriesOf,
  FULL_SITE,
  innerProduct,
  meanSquaredGap,
  powerOf,
  timesConjugate,
  WAVELENGTH,
  worldsOf,
} from '../../support/frames.js';
import { onSite, oneCluster } from '../../support/site.js';
import { decibels, range } from '../../support/stats.js';

const DEGREE = Math.PI / 180;
const turnsOf = ([re, im]) => Math.atan2(im, re) / (2 * Math.PI);
const firstColumn = (scenario) => columnOf(channelsOf(scenario, [0])[0], 0);

it.each(['time', 'array', 'independent'])(
  'users at one place have equal columns on the %s axis',
  (axis) => {
    const site = {
      positions: [
        [20, 5],
        [30, 0],
        [20, 5],
      ],
      headingDeg: 40,
    };
    for (const frame of channelsOf(
      loadScenario('semi-urban', { site, lineOfSight: 'on', 'evolution.axis': axis }),
      [0, 700],
    )) {
      expect(columnOf(frame, 2)).toEqual(columnOf(frame, 0));
      expect(columnOf(frame, 1)).not.toEqual(columnOf(frame, 0));
    }
  },
);

it('a walk there and back through a still world repeats its channel', () => {
  const scenario = onSite({
    'site.routes': [
      [
        [10, -20],
        [10, 20],
        [40, 20],
      ],
    ],
    'users.speedMps': 70,
    'evolution.stepSeconds': 0.001,
    'site.shadowingDb': 6,
  });
  const frames = channelsOf(scenario, range(2001));
  for (const n of range(1000))
    expect(meanSquaredGap(frames[n].H, frames[2000 - n].H)).toBeLessThan(1e-14);
  expect(meanSquaredGap(frames[0].H, frames[1000].H)).toBeGreaterThan(0.01);
  expect(frames.flatMap(({ events }) => events).length).toBeGreaterThan(20);
});

it.each([
  [
    'rims',
    oneCluster(
      {},
      {
        site: {
          routes: [
            [
              [20, -1],
              [20, 1],
            ],
          ],
          footprintM: 0.6,
        },
      },
    ),
  ],
  ['rims, births and deaths', loadScenario(BUSY_SITE)],
])('H is continuous across %s', (_, scenario) => {
  // A jump would stay as large when the step shrinks.
  const [coarse, fine] = [2e-4, 5e-5].map((stepSeconds) => {
    const frames = channelsOf(
      { ...scenario, evolution: { stepSeconds } },
      range(0.4 / stepSeconds),
    );
    const types = frames.flatMap(({ events }) => events.map(({ type }) => type));
    expect(types).toEqual(expect.arrayContaining(['link-gained', 'link-lost']));
    return Math.max(
      ...frames.slice(1).map(({ H }, n) => Math.sqrt(meanSquaredGap(H, frames[n].H))),
    );
  });
  expect(fine / coarse).toBeLessThan(0.3);
});

it('the Doppler shift of a wave is that of the motion along it', () => {
  const routes = [
    [
      [20, 0],
      [25, 0],
    ],
    [
      [20, 0],
      [20, 5],
    ],
    [
      [20, 0],
      [17, -4],
    ],
    [[20, 0]],
  ];
  const [a, b] = channelsOf(
    oneCluster({}, { site: { routes, rays: 1 }, 'users.speedMps': 12 }),
    [10, 11],
  );
  const [alongX, alongY, slanting, standing] = range(4).map(
    (user) => 1000 * turnsOf(innerProduct(columnOf(b, user), columnOf(a, user))),
  );
  expect(Math.hypot(alongX, alongY)).toBeCloseTo(12 / WAVELENGTH, 3);
  expect(slanting).toBeCloseTo(-0.6 * alongX - 0.8 * alongY, 3);
  expect(standing).toBe(0);
});

it.each([undefined, 1e9])("a UPA's rays have true directions, at the range %s", (rangeM) => {
  const array = { type: 'upa', columns: 5, rows: 3, rowSpacingWavelengths: 0.7 };
  const h = firstColumn(oneCluster({ azimuthDeg: 50, elevationDeg: -35, rangeM }, { array }));
  expect(turnsOf(timesConjugate(h[7], h[6]))).toBeCloseTo(
    -0.5 * Math.cos(35 * DEGREE) * Math.sin(50 * DEGREE),
    6,
  );
  expect(turnsOf(timesConjugate(h[11], h[6]))).toBeCloseTo(0.7 * Math.sin(35 * DEGREE), 6);
});

describe('the direct ray', () => {
  const inSight = (place, set) =>
    onSite({ 'site.positions': [place], 'lineOfSight.kFactorDb': 200, ...set });

  it.each([2, 3.5])('weakens along the array with the exponent %f', (exponent) => {
    const h = firstColumn(
      inSight([2, 0, 1], { 'array.elements': 256, 'site.pathLoss': { exponent, referenceM: 4 } }),
    );
    h.forEach((entry, m) => {
      const distance = Math.hypot(2, (m * WAVELENGTH) / 2, 1);
      expect((256 * powerOf([entry])) / (distance / 4) ** -exponent).toBeCloseTo(1, 5);
    });
  });

  it("takes each element's gain in its own direction", () => {
    const h = firstColumn(
      inSight([1, 0, -0.5], { 'array.elements': 64, 'array.pattern': 'sector' }),
    );
    h.forEach((entry, m) => {
      const y = (m * WAVELENGTH) / 2;
      const [azimuth, elevation] = [Math.atan(y), Math.asin(0.5 / Math.hypot(1, y, 0.5))];
      expect(decibels(64 * powerOf([entry]))).toBeCloseTo(
        8 - (12 * (azimuth ** 2 + elevation ** 2)) / (65 * DEGREE) ** 2,
        4,
      );
    });
  });

  it('has the matrix diag(1, −1) between the polarisations', () => {
    const plain = firstColumn(inSight([9, 3]));
    const [{ H }] = channelsOf(
      inSight([9, 3], { 'array.polarization': 'cross', 'users.polarization': 'cross' }),
      [0],
    );
    const wanted = plain.flatMap((entry) =>
      [1, -1, 1, 1].flatMap((sign) => entry.map((part) => sign * part * Math.SQRT1_2)),
    );
    expect(meanSquaredGap(H, wanted)).toBeLessThan(1e-15);
    const [upright] = channelsOf(inSight([9, 3], { 'users.polarization': 'cross' }), [0]);
    expect(powerOf(columnOf(upright, 1))).toBeLessThan(1e-15);
  });
});

it.each([
  [0, 0, 8],
  [32.5, 0, 5],
  [-65, 32.5, -7],
  [0, -65, -4],
  [150, 0, -22],
  [300, 0, 8 - 12 * (60 / 65) ** 2],
])(
  'a sector element at the azimuth %f and the elevation %f has %f dBi',
  (azimuthDeg, elevationDeg, gainDb) => {
    const [plain, sector] = ['isotropic', 'sector'].map((pattern) =>
      powerOf(
        firstColumn(
          oneCluster(
            { azimuthDeg, elevationDeg },
            { array: { type: 'upa', columns: 2, rows: 2, pattern } },
          ),
        ),
      ),
    );
    expect(decibels(sector / plain)).toBeCloseTo(gainDb, 4);
  },
);

it("the two slants add up to the vertical array's channel, and a vertical port keeps its own", () => {
  const frameWith = (set) =>
    channelsOf(loadScenario(FULL_SITE, { wideband: null, ...set }), [40])[0];
  const [crossed, plain] = [
    frameWith({}),
    frameWith({ 'array.polarization': 'single', 'users.polarization': 'single' }),
  ];
  expect([crossed.antennas, crossed.users, plain.antennas, plain.users]).toEqual([30, 8, 15, 4]);
  const entries = entriesOf(crossed.H);
  const joined = range(15).flatMap((m) =>
    range(4).flatMap((k) =>
      [0, 1].map(
        (part) =>
          Math.SQRT1_2 * (entries[16 * m + 2 * k][part] + entries[16 * m + 8 + 2 * k][part]),
      ),
    ),
  );
  expect(meanSquaredGap(plain.H, joined)).toBeLessThan(1e-13);
});

it("a terminal's antenna has the channel of a user who stands there", () => {
  const [terminal] = channelsOf(onSite({ 'site.positions': [[20, 5]], 'users.antennas': 3 }), [0]);
  const [three] = channelsOf(
    onSite({ 'site.positions': [-1, 0, 1].map((n) => [20, 5 + (n * WAVELENGTH) / 2]) }),
    [0],
  );
  expect(meanSquaredGap(terminal.H, three.H)).toBeLessThan(1e-15);
});

it("refuses the paper's matrices that a site does not have", () => {
  const [world] = worldsOf(onSite({}), [0]);
  expect(() => paper.linkCorrelation(world, world.links[0])).toThrow('a site has no matrix R̃');
  expect(() => paper.visibilityMatrix(world, 0)).toThrow('a site has no matrix D');
});
