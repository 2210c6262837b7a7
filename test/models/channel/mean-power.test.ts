import { expect, it } from 'vitest';
import { meanPowers } from '../../../src/models/double-scattering/channel/mean-power.js';
import { loadScenario, paper } from '../../../src/index.js';
import {
  BUSY,
  channelsOf,
  entriesOf,
  EVERYTHING,
  FULL_SITE,
  WORLDS,
  worldsOf,
} from '../../support/frames.js';
import { expectMean, range } from '../../support/stats.js';

it.each(WORLDS.slice(1))(
  "the mean powers of %s are the diagonals of the users' covariances",
  (_, base, set) => {
    for (const world of worldsOf(loadScenario(base, set), [7, 130])) {
      const powers = meanPowers(world);
      for (const { id } of world.users) {
        const wanted = paper.userCovariance(world, id).re.diag();
        wanted.forEach((power, m) =>
          expect(Math.abs(powers[m * world.users.length + id] - power)).toBeLessThanOrEqual(
            1e-6 * power,
          ),
        );
      }
    }
  },
);

// On the array axis a world without birth, death or motion stays put while its gains are redrawn.
it.each([
  ['a ULA', BUSY, { 'array.elements': 8 }],
  [
    'a UPA with a direct ray',
    EVERYTHING,
    { 'users.count': 1, 'lineOfSight.area': { xM: [2, 2], yM: [1, 1] } },
  ],
  [
    'a site',
    FULL_SITE,
    { 'array.columns': 2, 'array.rows': 1, 'site.routes': [[[3, 0]], [[3, 0.5]]] },
  ],
])('the mean powers of %s are the sample means of |H|²', (_, base, set) => {
  const scenario = loadScenario(base, {
    ...set,
    birthDeath: {},
    wideband: null,
    csi: null,
    'evolution.axis': 'array',
  });
  const samples = channelsOf(scenario, range(2000)).map(({ H }) =>
    entriesOf(H).map(([re, im]) => re * re + im * im),
  );
  meanPowers(worldsOf(scenario, [0])[0]).forEach((power, at) =>
    expectMean(
      samples.map((sample) => sample[at]),
      power,
      `entry ${at}`,
    ),
  );
});

it('is above 0 throughout a region, although the printed taper falls below the range of float32', () => {
  const clusters = { list: [{ region: { firstColumn: 10, columns: 200 }, slope: 9 }] };
  const powers = meanPowers(worldsOf({ clusters, users: { sees: [[0]] } }, [0])[0]);
  expect(range(256).filter((m) => powers[m] > 0)).toEqual(range(200, 10));
});
