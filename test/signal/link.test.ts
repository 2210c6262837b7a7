import fc from 'fast-check';
import { Matrix, pseudoInverse, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { equalize, estimateChannel } from '../../src/signal/link/equalize.js';
import { linkBlock, applyNarrowband, pilotsOf } from '../../src/signal/link/block.js';
import { linkSettings } from '../../src/signal/link/settings.js';
import { bitsOf, constellation, labelsOf, nearestLabels } from '../../src/signal/link/qam.js';
import { countAnswerErrors, countBuiltInErrors } from '../../src/signal/link/scoring.js';
import { added, channelFrom, embed, randomColumns, scaled } from '../receiver/reference.js';
import { meanSquaredGap, multiply } from '../support/frames.js';
import { expectMean, mean, normals, range, SIGMAS } from '../support/stats.js';

const indexed = (channel, index = 0) => ({ subcarriers: 1, ...channel, index });
const gaussians = (count, seed = 'x') => Float32Array.from({ length: count }, normals(seed));

/** The Gaussian tail, by Craig's integral. */
const Q = (x) =>
  mean(
    range(2000).map((i) => Math.exp(-(x * x) / (2 * Math.sin((Math.PI * (i + 0.5)) / 4000) ** 2))),
  ) / 2;

describe.each([
  [2, (s) => s[0], 2],
  [4, (s) => s[0] * (2 - s[1]), 10],
  [6, (s) => s[0] * (4 - s[1] * (2 - s[2])), 42],
  [8, (s) => s[0] * (8 - s[1] * (4 - s[2] * (2 - s[3]))), 170],
])('QAM with %i bits', (bits, level, power) => {
  const points = constellation(bits);
  const labels = Uint8Array.from(range(2 ** bits));

  it('has the points of 3GPP TS 38.211', () => {
    for (const label of labels) {
      const signs = [...bitsOf(Uint8Array.of(label), bits)].map((bit) => 1 - 2 * bit);
      for (const part of [0, 1]) {
        const wanted = level(signs.filter((_, i) => i % 2 === part)) / Math.sqrt(power);
        expect(points[2 * label + part]).toBeCloseTo(wanted, 6);
      }
    }
    expect(meanSquaredGap(points, new Float32Array(points.length))).toBeCloseTo(1, 6);
    expect(labelsOf(bitsOf(labels, bits), bits)).toEqual(labels);
  });

  it('decides for the nearest point', () => {
    const samples = gaussians(2000);
    nearestLabels(samples, bits).forEach((label, i) => {
      const distances = range(2 ** bits).map((to) =>
        Math.hypot(samples[2 * i] - points[2 * to], samples[2 * i + 1] - points[2 * to + 1]),
      );
      expect(distances[label]).toBeCloseTo(Math.min(...distances), 6);
    });
  });
});

describe('y = Hx + n', () => {
  it('is the plain product at any size', () => {
    const size = fc.integer({ min: 1, max: 40 });
    const check = (antennas, users, samples) => {
      const channel = indexed(channelFrom(randomColumns(antennas, users)));
      const x = gaussians(2 * users * samples);
      // Each of a sum's roundings is at most 2⁻²⁴ of the sum so far.
      expect(
        meanSquaredGap(applyNarrowband(channel, x, {}), multiply(channel.H, x, users)),
      ).toBeLessThan((users * 2 ** -22) ** 2);
    };
    fc.assert(fc.property(size, size, size, check), { seed: 1, numRuns: 80 });
    check(700, 300, 9);
    check(3, 2, 70_001);
  });

  it('has white circular noise, new for each frame, seed, antenna and subcarrier', () => {
    const silent = {
      H: new Float32Array(8),
      antennas: 2,
      users: 1,
      subcarriers: 2,
      noiseVariance: 2,
    };
    const count = 20_000;
    const rows = (index, seed, part) => {
      const y = applyNarrowband({ ...silent, index }, new Float32Array(4 * count), {
        noise: { seed, part },
      });
      return range(4).map((row) => [...y.subarray(2 * row * count, 2 * (row + 1) * count)]);
    };
    const [first, ...others] = [
      ...rows(0, 1, 'data'),
      rows(1, 1, 'data')[0],
      rows(0, 2, 'data')[0],
      rows(0, 1, 'pilots')[0],
    ];
    [0, 1, 0, 3].forEach((moment, i) =>
      expectMean(
        first.map((value) => value ** (i + 1)),
        moment,
      ),
    );
    for (const other of [...others, ...[1, 2, 3, 4, 8].map((lag) => first.slice(lag))])
      expectMean(
        other.map((value, i) => value * first[i]),
        0,
      );
  });

  it('has orthogonal pilots, from which least squares finds H', () => {
    const channel = channelFrom(randomColumns(7, 5));
    for (const length of [5, 8, 13]) {
      const pilots = pilotsOf(5, length);
      const estimate = estimateChannel(
        { values: Float32Array.from(multiply(channel.H, pilots, 5)), rows: 7, columns: length },
        { values: pilots, rows: 5, columns: length },
      );
      expect(meanSquaredGap(estimate, channel.H)).toBeLessThan(1e-12);
    }
  });
});

describe('the built-in receivers', () => {
  /** Each combiner by its definition, scaled to a gain of 1. */
  function byDefinition(channel, y, samples) {
    const { antennas, users, noiseVariance } = channel;
    const H = embed(channel);
    const Y = embed({ H: y, antennas, users: samples });
    const loaded = H.mmul(H.transpose()).add(Matrix.eye(H.rows).mul(noiseVariance));
    const estimates = (V) => {
      const [gains, out] = [V.transpose().mmul(H), V.transpose().mmul(Y)];
      return range(users).map((k) =>
        range(samples).flatMap((t) =>
          [out.get(k, t), out.get(k + users, t)].map((value) => value / gains.get(k, k)),
        ),
      );
    };
    return {
      mrc: estimates(H),
      zf: estimates(pseudoInverse(H, 1e-12).transpose()),
      mmse: estimates(solve(loaded, H)),
    };
  }

  const [a, b, c, d] = randomColumns(9, 4);
  it.each([
    ['an ordinary channel', randomColumns(23, 11), 0.1, {}],
    ['a user in an outage', [a, scaled(b, 0), c], 0.1, { mrc: [1], zf: [1], mmse: [1] }],
    ['nearly parallel users', [a, added(a, scaled(b, 3e-5)), c], 1e-8, {}],
    ['users who cannot be separated', [a, scaled(a, 2), c, d], 1e-7, { zf: [0, 1] }],
    ['more users than antennas', randomColumns(3, 5), 1e-9, { zf: range(5) }],
  ])('equal their definitions for %s', (_, columns, noiseVariance, unserved) => {
    const channel = channelFrom(columns, noiseVariance);
    const y = Float32Array.from(multiply(channel.H, gaussians(6 * channel.users), channel.users));
    const found = equalize(channel, { values: y, rows: channel.antennas, columns: 3 });
    for (const [combiner, users] of Object.entries(byDefinition(channel, y, 3))) {
      users.forEach((wanted, k) => {
        const row = found[combiner].subarray(6 * k, 6 * k + 6);
        if (unserved[combiner]?.includes(k)) expect([...row]).toEqual(Array(6).fill(0));
        else expect(meanSquaredGap(row, wanted), `${combiner} ${k}`).toBeLessThan(1e-7);
      });
    }
  });

  it.each([
    ['qpsk', 0, (snr) => Q(Math.sqrt(snr))],
    ['qpsk', 7, (snr) => Q(Math.sqrt(snr))],
    [
      '16qam',
      10,
      (snr) =>
        [3, 2, -1].reduce(
          (total, weight, i) => total + (weight * Q((2 * i + 1) * Math.sqrt(snr / 5))) / 4,
          0,
        ),
    ],
  ])("give a lone user's %s at %i dB the BER of the closed form", (modulation, snrDb, theory) => {
    const snr = 10 ** (snrDb / 10);
    const channel = indexed(
      channelFrom(
        [
          [
            [0.6, 0],
            [0.48, -0.64],
          ],
        ],
        1 / snr,
      ),
    );
    const settings = linkSettings({ modulation, symbols: 400_000 }, channel);
    const bits = settings.symbols * (modulation === 'qpsk' ? 2 : 4);
    const marks = countBuiltInErrors(channel, settings);
    for (const combiner of ['mrc', 'zf', 'mmse'])
      expect(Math.abs(marks[combiner][0] - bits * theory(snr))).toBeLessThan(
        SIGMAS * Math.sqrt(bits * theory(snr)),
      );
  });
});

it('counts the errors of an answer for each user, over all subcarriers', () => {
  const channel = indexed({
    H: gaussians(2 * 2 * 4 * 3),
    antennas: 4,
    users: 3,
    subcarriers: 2,
    noiseVariance: 1,
  });
  const settings = linkSettings({ modulation: '16qam', symbols: 5, truth: true }, channel);
  const { x, bits } = linkBlock(channel, settings, [2, 0]);
  for (const at of [20, 21, 39, 60]) bits[at] ^= 1;
  expect([...countAnswerErrors(channel, settings, { bits }, [2, 0])]).toEqual([
    0,
    0,
    NaN,
    4,
    3,
    NaN,
  ]);
  x[0] = -x[0];
  expect([...countAnswerErrors(channel, settings, { symbols: x }, [2, 0])]).toEqual([
    1,
    1,
    4 * x[0] ** 2,
    0,
    0,
    0,
  ]);
});
