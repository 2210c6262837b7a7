import { expect, it } from 'vitest';
import { loadScenario } from '../../../src/index.js';
import {
  BUSY,
  BUSY_UPA,
  channelsOf,
  entriesOf,
  EVERYTHING,
  framesOf,
  meanSquaredGap,
  subcarrierOf,
  timesConjugate,
  worldsOf,
} from '../../support/frames.js';
import { mean, range } from '../../support/stats.js';

it.each([
  ['a ULA', BUSY],
  ['a UPA', BUSY_UPA],
  ['everything', EVERYTHING],
])('has the narrowband channel of %s at its carrier', (_, base) => {
  const [narrow, wide] = [null, { subcarriers: 6 }].map((wideband) =>
    channelsOf(
      loadScenario(base, { wideband }),
      range(60).map((n) => 40 * n),
    ),
  );
  wide.forEach((frame, i) =>
    expect(meanSquaredGap(subcarrierOf(frame, 3), narrow[i].H)).toBeLessThan(1e-15),
  );
});

it('turns a cluster by exp(−j2πfτ), in rising frequency, and averages the SE', () => {
  const scenario = loadScenario(BUSY_UPA, {
    'clusters.count': 1,
    birthDeath: {},
    wideband: { subcarriers: 5, spacingHz: 2e5 },
  });
  const [frame] = framesOf(scenario, [9]);
  const [{ delaySeconds }] = worldsOf(scenario, [9])[0].clusters;
  for (const n of range(5)) {
    const phase = 2 * Math.PI * (n - 2) * 2e5 * delaySeconds;
    const wanted = entriesOf(subcarrierOf(frame, 2)).flatMap((entry) =>
      timesConjugate(entry, [Math.cos(phase), Math.sin(phase)]),
    );
    expect(meanSquaredGap(subcarrierOf(frame, n), wanted)).toBeLessThan(1e-14);
  }
  expect(frame.se.mrc).toBeCloseTo(
    0.8 * 4 * mean([...frame.sinr.mrc].map((sinr) => Math.log2(1 + sinr))),
    9,
  );
});
