import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { BUSY, framesOf } from '../support/frames.js';
import { besselJ0, expectMean, range, sum } from '../support/stats.js';

it.each([
  ['time', 0.002],
  ['time', 0.011],
  ['independent', 0.004],
])('ages by the autocorrelation J₀·J₀, on the %s axis after %f s', (axis, ageSeconds) => {
  const set = {
    birthDeath: {},
    'users.count': 1,
    'users.coupling': 'full',
    'clusters.speedMps': 2,
    'evolution.axis': axis,
    csi: { ageSeconds, pilotSnrDb: 'perfect' },
  };
  const overlaps = range(1500).map((seed) => {
    const [{ H, estimate, sinr }] = framesOf(loadScenario(BUSY, { ...set, seed }), [20]);
    const inner = (a, b) => sum(a.map((value, i) => value * b[i]));
    const quadrature = estimate.map((_, i) => (i & 1 ? estimate[i - 1] : -estimate[i + 1]));
    expect(
      sinr.mrc[0] /
        ((1000 * (inner(H, estimate) ** 2 + inner(H, quadrature) ** 2)) /
          inner(estimate, estimate)),
    ).toBeCloseTo(1, 4);
    return inner(H, estimate);
  });
  const turns = (speed) => (2 * Math.PI * ageSeconds * speed * 2.6e9) / 299_792_458;
  expectMean(overlaps, besselJ0(turns(5.7652)) * besselJ0(turns(2)));
});
