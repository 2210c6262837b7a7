import { describe, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { range } from '../support/stats.js';
import { busy, everything, expectTonesFollowFormula, offset } from '../support/tone-checks.js';

describe.each([false, true])('with downlink %s', (downlink) => {
  it.each([
    ['frames that hold', busy, { between: 'hold' }],
    ['frames that fade', busy, { between: 'linear' }],
    ['offsets, from a later frame', offset, { from: 1234 }],
    ['every option of the model', everything, { antennas: [20, 3, 4, 11] }],
    ['MRC beams', offset, { beams: 'mrc' }],
    ['ZF beams', everything, { beams: 'zf' }],
    ['beams of some antennas', everything, { beams: 'zf', antennas: range(12, 5) }],
    ['sums of antennas', offset, { ports: [range(9, 3), [20, 14]] }],
    ['a sum of beams', offset, { beams: 'mrc', ports: [[0, 3]] }],
    [
      'no delays',
      loadScenario(offset, { wideband: null, 'radio.timingOffsetSeconds': [0, 0, 0, 0] }),
      {},
    ],
  ])('tones follow the formula through %s', (_, scenario, more) =>
    expectTonesFollowFormula(scenario, downlink, more),
  );
});
