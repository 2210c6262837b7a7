import { it } from 'vitest';
import { loadScenario } from '../../../src/index.js';
import { BUSY, channelsOf, entriesOf, subcarrierOf, timesConjugate } from '../../support/frames.js';
import { expectMean, range, sum } from '../../support/stats.js';

it.each([{}, { clusterPaths: 3, clusterSpreadSeconds: 2e-7 }])(
  'has the frequency correlation 1/((1 + j2πΔf·D)(1 + j2πΔf·S)), with %j',
  (subPaths) => {
    const wideband = { subcarriers: 8, spacingHz: 3e5, delaySpreadSeconds: 4e-7, ...subPaths };
    const frames = channelsOf(
      loadScenario(BUSY, {
        wideband,
        'evolution.axis': 'independent',
        'users.coupling': 'full',
        birthDeath: {},
      }),
      range(4000),
    );
    for (const apart of [1, 3, 7]) {
      const [x, y] = [4e-7, subPaths.clusterSpreadSeconds ?? 0].map(
        (spread) => 2 * Math.PI * apart * 3e5 * spread,
      );
      const size = (1 + x * x) * (1 + y * y);
      const products = frames.map((frame) => {
        const lower = entriesOf(subcarrierOf(frame, 0));
        return entriesOf(subcarrierOf(frame, apart)).map((entry, i) =>
          timesConjugate(entry, lower[i]),
        );
      });
      [(1 - x * y) / size, -(x + y) / size].forEach((wanted, axis) =>
        expectMean(
          products.map((values) => sum(values.map((value) => value[axis])) / 4),
          wanted,
          `${apart} apart`,
        ),
      );
    }
  },
);
