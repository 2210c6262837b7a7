import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { computeMetrics, InputError, loadScenario } from '../../src/index.js';
import { framesOf } from '../support/frames.js';
import { decibels, range, sum } from '../support/stats.js';
import {
  added,
  channelFrom,
  embed,
  randomColumns,
  scaled,
  singularValues,
  sinrByDefinition,
  sinrByProjection,
} from './reference.js';

const ROUNDING_DB = 1e-6;
const PROMISED_DB = 0.01;
const COMBINERS = ['mrc', 'zf', 'mmse'];

function expectDb(found, expected, toleranceDb) {
  expect(Math.abs(decibels(found / expected)), `${found} against ${expected}`).toBeLessThan(
    toleranceDb,
  );
}

function expectDefinition(channel) {
  const { sinr, se, rank, conditionNumber } = computeMetrics(channel, { condition: true });
  const expected = sinrByDefinition(channel);
  for (const combiner of COMBINERS) {
    expected[combiner].forEach((value, user) => expectDb(sinr[combiner][user], value, ROUNDING_DB));
    const rates = expected[combiner].map((value) => Math.log2(1 + value));
    expect(se[combiner]).toBeCloseTo((1 - (channel.pilotFraction ?? 0)) * sum(rates), 6);
  }
  const values = singularValues(embed(channel));
  expect(conditionNumber / (values[0] / values.at(-1))).toBeCloseTo(1, 6);
  expect(rank).toBe(channel.users);
}

describe('each SINR is that of eq. 26', () => {
  it('for random channels of any shape', () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 12 }),
      fc.nat(30),
      fc.integer({ min: -4, max: 2 }),
      (users, spare, exponent) => {
        expectDefinition(
          channelFrom(randomColumns(users + spare, users, `${spare}`), 10 ** exponent),
        );
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it('for a frame of the model', () =>
    expectDefinition(framesOf(loadScenario('live', { 'array.elements': 96 }), [100])[0]));
});

describe('degenerate channels', () => {
  const [a, b, c, d] = randomColumns(8, 4);
  const zero = scaled(a, 0);

  it('serve the others as if a user in outage were absent', () => {
    const whole = computeMetrics(channelFrom([a, zero, b, c]), { condition: true });
    const without = computeMetrics(channelFrom([a, b, c]), { condition: true });
    for (const combiner of COMBINERS) {
      expect(whole.sinr[combiner][1]).toBe(0);
      [0, 2, 3].forEach((user, i) =>
        expectDb(whole.sinr[combiner][user], without.sinr[combiner][i], ROUNDING_DB),
      );
    }
    expect(whole.rank).toBe(3);
    expect(whole.conditionNumber).toBeCloseTo(without.conditionNumber, 9);
  });

  it('give zeros and an infinite condition number when everyone is in outage', () => {
    const { sinr, se, rank, conditionNumber } = computeMetrics(channelFrom([zero, zero]), {
      condition: true,
    });
    expect([...sinr.mrc, ...sinr.zf, ...sinr.mmse, se.mmse, rank]).toEqual(range(8).fill(0));
    expect(conditionNumber).toBe(Infinity);
  });

  it.each([
    ['a copy', scaled(a, 1e-3), [0, 4]],
    ['a sum, rounded to float32', added(scaled(a, 0.3), scaled(b, 0.7)), [0, 1, 4]],
  ])(
    'give ZF 0 inside the span of the others, and stay right outside it: %s',
    (_, dependent, inside) => {
      const channel = channelFrom([a, b, c, d, dependent]);
      const { sinr, rank } = computeMetrics(channel);
      const independent = channelFrom([a, b, c, d]);
      expect(rank).toBe(4);
      for (const user of range(5)) {
        if (inside.includes(user)) expect(sinr.zf[user]).toBe(0);
        else expectDb(sinr.zf[user], sinrByProjection(independent, user).zf, PROMISED_DB);
        expectDb(sinr.mmse[user], sinrByDefinition(channel).mmse[user], PROMISED_DB);
      }
    },
  );

  it('with more users than antennas give ZF only to a user with an antenna of its own', () => {
    const crowd = randomColumns(3, 6).map((column) => [...column, [0, 0]]);
    const channel = channelFrom([
      ...crowd,
      [
        [1, 1],
        [0, 1],
        [2, 0],
        [0, 0.5],
      ],
    ]);
    const { sinr, rank } = computeMetrics(channel);
    expect(rank).toBe(4);
    expect([...sinr.zf.subarray(0, 6)]).toEqual(range(6).fill(0));
    expectDb(sinr.zf[6], 0.25 / 1e-3, PROMISED_DB);
    sinrByDefinition(channel).mmse.forEach((value, user) =>
      expectDb(sinr.mmse[user], value, PROMISED_DB),
    );
  });

  it.each([
    [2e-6, 2],
    [1e-6, 1],
  ])('judge rank on unit columns: at an angle of %d it is %i', (angle, rank) => {
    // The smaller singular value of two unit columns is their angle over √2.
    const columns = [
      [
        [1e9, 0],
        [0, 0],
      ],
      scaled(
        [
          [1, 0],
          [0, angle],
        ],
        1e-9,
      ),
    ];
    expect(computeMetrics(channelFrom(columns)).rank).toBe(rank);
  });

  it.each([1e-16, 1e-9, 1e-3, 1e3])(
    'are within 0.01 dB with κ near 10⁵, unequal users and noise of %d',
    (noise) => {
      const columns = [
        a,
        added(a, scaled(b, 5e-5)),
        scaled(c, 1e-4),
        scaled(added(c, scaled(d, 1e-3)), 30),
      ];
      const channel = channelFrom(columns, noise);
      const { sinr, rank } = computeMetrics(channel);
      expect(rank).toBe(4);
      for (const user of range(4)) {
        for (const [combiner, expected] of Object.entries(sinrByProjection(channel, user))) {
          if (expected > 1e-10) expectDb(sinr[combiner][user], expected, PROMISED_DB);
        }
      }
    },
  );

  it.each([
    ['unequal users', [a, scaled(b, 1e-6), scaled(c, 3e-12)]],
    [
      'nearly equal columns',
      [
        [...a, [0, 0]],
        [...a, [0, 2e-11]],
        [...b, [0, 0]],
      ],
    ],
    [
      'more users than antennas',
      [
        [
          [1, 0],
          [0, 0],
        ],
        [
          [1, 1],
          [2e-12, 0],
        ],
        [
          [0, 2],
          [0, 1e-12],
        ],
      ],
    ],
  ])('give κ near 10¹² within 1%% for %s', (_, columns) => {
    const channel = channelFrom(columns);
    const values = singularValues(embed(channel));
    const expected = values[0] / values.at(-1);
    expect(expected).toBeGreaterThan(1e11);
    expect(
      Math.abs(computeMetrics(channel, { condition: true }).conditionNumber / expected - 1),
    ).toBeLessThan(0.01);
  });

  it('never give a NaN, negative or infinite SINR', () => {
    const entry = fc.oneof(
      fc.constantFrom(0, 1, -1, 1e-45, 3e38),
      fc.float({ noNaN: true, noDefaultInfinity: true }),
    );
    const size = fc.integer({ min: 1, max: 5 });
    const entries = fc.array(entry, { minLength: 50, maxLength: 50 });
    const property = fc.property(
      size,
      size,
      entries,
      fc.integer({ min: -20, max: 20 }),
      (antennas, users, values, exponent) => {
        const H = Float32Array.from(values.slice(0, 2 * antennas * users));
        const { sinr, se, conditionNumber } = computeMetrics(
          { H, antennas, users, noiseVariance: 10 ** exponent },
          { condition: true },
        );
        for (const value of [...sinr.mrc, ...sinr.zf, ...sinr.mmse, ...Object.values(se)])
          expect(value >= 0 && value < Infinity).toBe(true);
        expect(conditionNumber).toBeGreaterThanOrEqual(1);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it("keep ZF below MMSE in the paper's overloaded scenario", () => {
    const [{ sinr, rank }] = framesOf({ users: { count: 256 } }, [0]);
    expect(rank).toBeLessThan(256);
    range(256).forEach((user) =>
      expect(sinr.zf[user]).toBeLessThanOrEqual(sinr.mmse[user] * 1.001),
    );
  });
});

it('says where H is not finite, and what shape it needs', () => {
  const channel = channelFrom(randomColumns(3, 2));
  expect(() => computeMetrics({ ...channel, users: 3 })).toThrow(InputError);
  channel.H[11] = NaN;
  expect(() => computeMetrics(channel)).toThrow('H holds NaN at antenna 2, user 1');
});

it.each([
  [[3]],
  [[2, 2, 2, 2]],
  [[1, 1, 5, 5, 2]],
  [[1e-15, 3e-12]],
  [[1e15, 3e11, 1e13]],
  [[1, 3e3, 20]],
  [[1, 1e6, 20]],
])('the condition number of orthogonal users with the norms %j is their ratio', (norms) => {
  const columns = norms.map((norm, k) => range(6).map((m) => [0, m === k ? norm : 0]));
  const { conditionNumber } = computeMetrics(channelFrom(columns), { condition: true });
  expect(conditionNumber / (Math.max(...norms) / Math.min(...norms))).toBeCloseTo(1, 6);
});
