import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import {
  BUSY,
  BUSY_UPA,
  channelsOf,
  EVERYTHING,
  framesOf,
  meanSquaredGap,
  timesConjugate,
  worldsOf,
} from '../support/frames.js';
import { expectMean, mean, range, sum } from '../support/stats.js';

const part = ({ H, subcarriers }, n) =>
  H.subarray((n * H.length) / subcarriers, ((n + 1) * H.length) / subcarriers);
const entries = (H) => range(H.length / 2).map((i) => [H[2 * i], H[2 * i + 1]]);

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
    expect(meanSquaredGap(part(frame, 3), narrow[i].H)).toBeLessThan(1e-15),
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
    const wanted = entries(part(frame, 2)).flatMap((entry) =>
      timesConjugate(entry, [Math.cos(phase), Math.sin(phase)]),
    );
    expect(meanSquaredGap(part(frame, n), wanted)).toBeLessThan(1e-14);
  }
  expect(frame.se.mrc).toBeCloseTo(
    0.8 * 4 * mean([...frame.sinr.mrc].map((sinr) => Math.log2(1 + sinr))),
    9,
  );
});

it('has the frequency correlation 1/(1 + j2πΔf·spread)', () => {
  const wideband = { subcarriers: 8, spacingHz: 3e5, delaySpreadSeconds: 4e-7 };
  const frames = channelsOf(
    loadScenario(BUSY, { wideband, 'evolution.axis': 'independent', 'users.coupling': 'full' }),
    range(4000),
  );
  for (const apart of [1, 3, 7]) {
    const x = 2 * Math.PI * apart * 3e5 * 4e-7;
    const products = frames.map((frame) => {
      const lower = entries(part(frame, 0));
      return entries(part(frame, apart)).map((entry, i) => timesConjugate(entry, lower[i]));
    });
    [1 / (1 + x * x), -x / (1 + x * x)].forEach((wanted, axis) =>
      expectMean(
        products.map((values) => sum(values.map((value) => value[axis])) / 4),
        wanted,
        `${apart} apart`,
      ),
    );
  }
});
