import { expect, it } from 'vitest';
import { channelsOf, columnOf, powerOf, worldsOf } from '../../support/frames.js';
import { onSite } from '../../support/site.js';
import { expectMean, range } from '../../support/stats.js';

/** Of a disc of radius 24.5 m, in the default area widened by that on every side. */
const CHANCE = (Math.PI * 24.5 ** 2) / (94 * 99);
const CENTRE_AND_CORNER = {
  'site.positions': [
    [27.5, 0],
    [5, 25],
  ],
  'evolution.axis': 'independent',
  'clusters.scatterers': 1,
};

it.each([
  ['a fixed population', { 'clusters.count': 10 }, 10 * CHANCE, (1 - CHANCE) ** 10],
  [
    'the steady state',
    {
      'clusters.count': 1,
      'birthDeath.clusters': { birthRate: 80, deathRate: 10, coherenceM: 1 },
      'evolution.warmupSteps': 30,
    },
    8 * CHANCE,
    Math.exp(-8 * CHANCE),
  ],
])(
  'the coverage and the outage rate of %s are the same at the centre and the corner',
  (_, set, covering, outage) => {
    const scenario = onSite({ ...CENTRE_AND_CORNER, ...set });
    const [worlds, frames] = [worldsOf, channelsOf].map((make) => make(scenario, range(6000)));
    for (const user of [0, 1]) {
      expectMean(
        worlds.map(({ links }) => links.filter(({ userId }) => userId === user).length),
        covering,
        'clusters',
      );
      expectMean(
        frames.map((frame) => Number(powerOf(columnOf(frame, user)) === 0)),
        outage,
        'outage',
      );
    }
  },
);

it('draws the shadowing and the cross-polarisation ratio from their distributions', () => {
  const scenario = onSite({
    'site.shadowingDb': 7,
    'clusters.count': 4000,
    'users.count': 1,
    'users.polarization': 'cross',
  });
  const [{ clusters }] = worldsOf(scenario, [0]);
  expect(clusters).toHaveLength(4000);
  for (const [key, mean, sigma] of [
    ['shadowingDb', 0, 7],
    ['xprDb', 8, 3],
  ]) {
    expectMean(
      clusters.map((cluster) => cluster[key]),
      mean,
      key,
    );
    expectMean(
      clusters.map((cluster) => (cluster[key] - mean) ** 2),
      sigma ** 2,
      key,
    );
  }
});
