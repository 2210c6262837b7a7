import { describe, expect, it } from 'vitest';
import { emulate, loadScenario } from '../../../src/index.js';
import {
  BUSY,
  BUSY_UPA,
  channelsOf,
  columnOf,
  framesOf,
  inSight,
  meanSquaredGap,
  powerOf,
  timesConjugate,
  WAVELENGTH,
} from '../../support/frames.js';
import { decibels, range, sum } from '../../support/stats.js';

describe('a great range', () => {
  const gap = (base, set, rangeM) => {
    const [plane, curved] = [undefined, rangeM].map((value) =>
      channelsOf(loadScenario(base, { ...set, 'clusters.rangeM': value }), [0, 900, 2500]),
    );
    return sum(plane.map(({ H }, n) => meanSquaredGap(H, curved[n].H)));
  };

  it('gives the plane waves of eq. 7 on a ULA, with an error that falls as 1/range', () => {
    expect(gap(BUSY, {}, 1e9)).toBeLessThan(1e-13);
    expect(Math.sqrt(gap(BUSY, {}, 1e3) / gap(BUSY, {}, 1e4))).toBeCloseTo(10, 1);
  });

  it("gives a UPA the Kronecker form, with the azimuth's sine times the elevation's cosine", () => {
    const one = { 'clusters.scatterers': 1, 'clusters.elevationDeg': 60, birthDeath: {} };
    const [curved] = channelsOf(
      loadScenario(BUSY_UPA, { ...one, 'clusters.azimuthDeg': 90, 'clusters.rangeM': 1e9 }),
      [3],
    );
    const [plane] = channelsOf(loadScenario(BUSY_UPA, { ...one, 'clusters.azimuthDeg': 30 }), [3]);
    expect(meanSquaredGap(curved.H, plane.H)).toBeLessThan(1e-13);
  });
});

describe('a line of sight', () => {
  it('separates users at one angle inside the Rayleigh distance, and not far beyond it', () => {
    const aperture = (255 * WAVELENGTH) / 2;
    const rayleigh = (2 * aperture ** 2) / WAVELENGTH;
    const lossDb = (...ranges) => {
      const positions = ranges.map((share) => [
        share * rayleigh * Math.cos(0.3),
        aperture / 2 + share * rayleigh * Math.sin(0.3),
      ]);
      return 30 - decibels(framesOf(inSight(positions), [0])[0].sinr.zf[0]);
    };
    expect(lossDb(0.005, 0.02)).toBeLessThan(0.5);
    expect(lossDb(5, 20)).toBeGreaterThan(30);
  });

  it('has the Doppler of the motion, which turns back at the edge', () => {
    const scenario = inSight([[7, 0]], {
      'lineOfSight.headingDeg': 180,
      'lineOfSight.area.xM': [6, 9],
      'users.speedMps': 2,
    });
    const dopplerAt = (index) => {
      const [before, after] = channelsOf(scenario, [index, index + 1]).map(
        (frame) => columnOf(frame, 0)[0],
      );
      return (Math.atan2(...timesConjugate(after, before).reverse()) / (2 * Math.PI)) * 1000;
    };
    expect(dopplerAt(100)).toBeCloseTo(2 / WAVELENGTH, 3);
    expect(dopplerAt(700)).toBeCloseTo(-2 / WAVELENGTH, 3);
    channelsOf(scenario, [0, 500, 1000, 2000, 2250, 3_000_000]).forEach(({ userPositions }, i) =>
      expect(userPositions[0]).toBeCloseTo([7, 6, 7, 9, 8.5, 7][i], 9),
    );
  });

  it('knows no outage', () => {
    const frames = channelsOf(
      loadScenario(BUSY, { lineOfSight: {}, 'evolution.stepSeconds': 0.02 }),
      range(500),
    );
    expect(
      frames.flatMap(({ events }) => events.filter(({ type }) => type.startsWith('outage'))),
    ).toEqual([]);
  });
});

it("scales each user's column by its gain and its path loss from the array's centre", () => {
  const positions = [
    [3, 0],
    [20, 4, 2],
    [9, -3],
    [40, 1],
  ];
  const plain = loadScenario(BUSY, { lineOfSight: { positions } });
  const gainsDb = [0, -10, 3, 20];
  const unequal = loadScenario(plain, {
    'users.gainsDb': gainsDb,
    'lineOfSight.pathLoss': { exponent: 3, referenceM: 10 },
  });
  expect([plain, unequal].map((scenario) => emulate(scenario).info.unequalUsers)).toEqual([
    false,
    true,
  ]);
  const [[before], [after]] = [plain, unequal].map((scenario) => channelsOf(scenario, [0]));
  positions.forEach(([x, y, z = 0], user) => {
    const wantedDb =
      gainsDb[user] - 30 * Math.log10(Math.hypot(x, y - (23 * WAVELENGTH) / 4, z) / 10);
    expect(decibels(after.userGains[user])).toBeCloseTo(wantedDb, 9);
    expect(decibels(powerOf(columnOf(after, user)) / powerOf(columnOf(before, user)))).toBeCloseTo(
      wantedDb,
      4,
    );
  });
});
