import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { computeMetrics, loadScenario } from '../../src/index.js';
import { beamsOf } from '../../src/signal/waveform/beams.js';
import { equalize } from '../../src/signal/link/equalize.js';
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

function expectDb(found, expected, toleranceDb = ROUNDING_DB) {
  if (expected === 0) expect(found).toBe(0);
  else
    expect(Math.abs(decibels(found / expected)), `${found} against ${expected}`).toBeLessThan(
      toleranceDb,
    );
}

/** MRC and MMSE of one user, from the covariance of the others and the noise. */
function solved(channel, user) {
  const others = embed(
    channel,
    range(channel.users).filter((other) => other !== user),
  );
  const loaded = others
    .mmul(others.transpose())
    .add(Matrix.eye(others.rows).mul(channel.noiseVariance));
  const h = embed(channel, [user]).getColumnVector(0);
  return { mrc: h.dot(h) ** 2 / h.dot(loaded.mmul(h)), mmse: h.dot(solve(loaded, h)) };
}

function expectSolved(channel, sinr, users = range(channel.users)) {
  for (const user of users) {
    for (const [combiner, expected] of Object.entries(solved(channel, user)))
      expectDb(sinr[combiner][user], expected || 0);
  }
}

const crowd = randomColumns(6, 20);
const zero = scaled(crowd[0], 0);
/** Only users 18 and 19 reach the last two antennas. */
const twoApart = crowd.map((column, k) =>
  k < 18 ? [...column.slice(0, 4), ...zero.slice(4)] : column,
);
const unequal = (columns, spanDb) =>
  columns.map((column, k) => scaled(column, 10 ** ((spanDb / 20) * (((7 * k) % 20) / 19 - 0.5))));

describe('with more users than antennas', () => {
  it.each([
    [1, 2, 1e-3],
    [7, 8, 1e-3],
    [5, 33, 10],
    [6, 20, 1e-30],
    [40, 1500, 1e-3],
  ])('%i × %i with noise of %d matches a direct solution', (antennas, users, noise) => {
    const channel = channelFrom(randomColumns(antennas, users), noise);
    const { sinr, rank } = computeMetrics(channel);
    expectSolved(channel, sinr, users > 100 ? [0, 777, users - 1] : range(users));
    expect([rank, Math.max(...sinr.zf)]).toEqual([antennas, 0]);
  });

  it.each([0, 200])('the condition number is right with powers %i dB apart', (spanDb) => {
    const channel = channelFrom(unequal(crowd, 2 * spanDb));
    const values = singularValues(embed(channel));
    const { conditionNumber } = computeMetrics(channel, { condition: true });
    expect(conditionNumber / (values[0] / values.at(-1))).toBeCloseTo(1, 6);
  });

  it.each([1, 1e-6, 1e-18])('ZF serves the users that it can separate, in noise of %d', (noise) => {
    const channel = channelFrom(twoApart, noise);
    const { sinr, rank } = computeMetrics(channel);
    expect([rank, Math.max(...sinr.zf.subarray(0, 18))]).toEqual([6, 0]);
    const corner = channelFrom(
      twoApart.slice(18).map((column) => column.slice(4)),
      noise,
    );
    sinrByDefinition(corner).zf.forEach((zf, i) => expectDb(sinr.zf[18 + i], zf));
    range(20).forEach((user) => expectDb(sinr.mmse[user], sinrByProjection(channel, user).mmse));
  });

  it('ZF and the rank do not depend on the powers of the others', () => {
    const [even, uneven] = [twoApart, unequal(twoApart, 400)].map((columns) =>
      computeMetrics(channelFrom(columns)),
    );
    const gains = unequal(range(20).fill([[1, 0]]), 400).map(([[re]]) => re * re);
    expect(uneven.rank).toBe(6);
    gains.forEach((gain, k) => expectDb(uneven.sinr.zf[k], gain * even.sinr.zf[k], PROMISED_DB));
  });

  it('powers 160 dB apart match a projection', () => {
    const channel = channelFrom(unequal(crowd, 160), 1e-9);
    const { sinr } = computeMetrics(channel);
    for (const user of range(20)) {
      expectDb(sinr.mrc[user], solved(channel, user).mrc);
      expectDb(sinr.mmse[user], sinrByProjection(channel, user).mmse);
    }
  });

  it('a user 300 dB above the rest takes one dimension from them', () => {
    const channel = channelFrom(crowd.with(11, scaled(crowd[11], 2 ** 50)));
    const { sinr } = computeMetrics(channel);
    expectSolved(channel, sinr, [11]);
    // At 120 dB it is already nulled, and the reference still has the digits.
    const milder = channelFrom(crowd.with(11, scaled(crowd[11], 2 ** 20)));
    for (const user of range(20).filter((k) => k !== 11))
      expectDb(sinr.mmse[user], sinrByProjection(milder, user).mmse);
  });

  it.each([1e-2, 1e-10])('a channel of rank 4 on 6 antennas is right in noise of %d', (noise) => {
    const [a, b, c, d] = crowd;
    const mixes = range(12).map((k) => added(scaled(a, k - 3), scaled(k % 2 ? b : c, 0.3)));
    const channel = channelFrom([...mixes, d], noise);
    const { sinr, rank } = computeMetrics(channel);
    expect([rank, Math.max(...sinr.zf.subarray(0, 12))]).toEqual([4, 0]);
    expectDb(sinr.zf[12], sinrByProjection(channelFrom([a, b, c, d], noise), 3).zf, PROMISED_DB);
    range(13).forEach((user) => expectDb(sinr.mmse[user], sinrByProjection(channel, user).mmse));
  });

  it.each([
    [2.5e-6, 2, true],
    [1e-6, 1, false],
  ])('a user at an angle of %d to the rest makes the rank %i', (angle, rank, separate) => {
    const along = [
      [1, 0],
      [0, 0],
    ];
    const found = computeMetrics(
      channelFrom([along, scaled(along, 1e9), along.with(1, [0, angle])]),
    );
    expect([found.rank, ...found.sinr.zf].map((value, i) => (i ? value > 0 : value))).toEqual([
      rank,
      false,
      false,
      separate,
    ]);
  });

  it.each([0, 3, 6, 12])('%i users are served as if those in outage were absent', (count) => {
    const columns = crowd.map((column, k) => (k >= 20 - count ? column : zero));
    const channel = channelFrom(columns);
    const { sinr, rank, conditionNumber } = computeMetrics(channel, { condition: true });
    expectSolved(channel, sinr);
    expect(rank).toBe(Math.min(count, 6));
    if (count === 0)
      return expect([conditionNumber, ...sinr.zf]).toEqual([Infinity, ...range(20).fill(0)]);
    const present = channelFrom(columns.slice(-count));
    const zf = count > 6 ? range(count).fill(0) : sinrByDefinition(present).zf;
    [...range(20 - count).fill(0), ...zf].forEach((value, k) => expectDb(sinr.zf[k], value));
    const values = singularValues(embed(present));
    expect(conditionNumber / (values[0] / values.at(-1))).toBeCloseTo(1, 6);
  });

  it('a frame of the model matches a direct solution', () => {
    const [frame] = framesOf(
      loadScenario('live', { 'array.elements': 16, 'users.count': 60 }),
      [100],
    );
    expectSolved(frame, frame.sinr);
  });

  it('an entry that is not finite is named', () => {
    const channel = channelFrom(crowd);
    channel.H[2 * 27] = Infinity;
    expect(() => computeMetrics(channel)).toThrow('H holds Infinity at antenna 1, user 7');
  });
});

describe('the combiners for more users than antennas', () => {
  it.each([
    ['a crowd', crowd, []],
    ['two users apart', twoApart, [18, 19]],
  ])('give eq. 26 when made from an estimate of %s', (_, columns, separate) => {
    const errors = randomColumns(6, 20, 'errors');
    const channel = channelFrom(
      columns.map((column, k) => added(column, scaled(errors[k], 0.2))),
      0.3,
    );
    const guess = channelFrom(columns, 0.3);
    const { sinr } = computeMetrics({ ...channel, estimate: guess.H });
    const wanted = sinrByDefinition(channel, guess);
    wanted.zf = wanted.zf.map((value, k) => (separate.includes(k) ? value : 0));
    for (const name of COMBINERS)
      wanted[name].forEach((value, k) => expectDb(sinr[name][k], value));
  });

  it.each([
    ['high SNR', twoApart, 1e-16],
    ['unequal powers', unequal(twoApart, 160), 1e-6],
    ['an outage', twoApart.with(3, zero), 1e-3],
  ])('give the usual SINR from a perfect estimate, with %s', (_, columns, noise) => {
    const channel = channelFrom(columns, noise);
    const [usual, known] = [undefined, channel.H].map(
      (estimate) => computeMetrics({ ...channel, estimate }).sinr,
    );
    for (const name of COMBINERS)
      usual[name].forEach((value, k) => expectDb(known[name][k], value, PROMISED_DB));
  });

  it.each([0.1, 1e-14])('equalize to a gain of 1 in noise of %d', (noise) => {
    const channel = channelFrom(twoApart, noise);
    const estimates = equalize(channel, { values: channel.H, rows: 6, columns: 20 });
    for (const name of COMBINERS) {
      for (const k of range(20))
        expect(estimates[name][2 * 21 * k]).toBeCloseTo(name === 'zf' && k < 18 ? 0 : 1, 9);
    }
  });

  it('make ZF beams that reach nobody else', () => {
    const channel = channelFrom(twoApart, 1);
    const gains = embed({ ...channel, H: beamsOf('zf', channel.H, 20) })
      .transpose()
      .mmul(embed(channel));
    const { zf } = computeMetrics(channel).sinr;
    for (const k of range(20)) {
      expect(gains.get(k, k) ** 2).toBeCloseTo(zf[k], 5);
      expect(
        sum(
          gains
            .getRow(k)
            .with(k, 0)
            .map((gain) => gain ** 2),
        ),
      ).toBeLessThan(1e-10);
    }
  });
});
