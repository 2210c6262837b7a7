import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import {
  BUSY,
  bytesOf,
  channelsOf,
  multiply,
  timesConjugate,
  worldsOf,
} from '../support/frames.js';
import { decibels, range } from '../support/stats.js';
import {
  busy,
  expectTonesFollowFormula,
  inputsOf,
  offset,
  sampleRate,
  users,
} from '../support/tone-checks.js';
import {
  beamsFor,
  blockOf,
  errorDb,
  meanPower,
  rowOf,
  through,
  total,
  whiteBlock,
} from '../support/waveforms.js';

const NOISE_TOLERANCE_DB = 0.1;

describe.each([false, true])('with downlink %s', (downlink) => {
  it('tones follow the formula through births and deaths', () =>
    expectTonesFollowFormula(busy, downlink, {}));

  it.each([{}, { beams: 'zf' }])(
    'gives the same bytes however the input is cut, with %j',
    (more) => {
      const options = { sampleRate, downlink, users, ...more };
      const x = whiteBlock(inputsOf(options), 900);
      const whole = bytesOf(through(offset, x, options).samples);
      fc.assert(
        fc.property(fc.array(fc.nat(900), { maxLength: 30 }), (cuts) => {
          cuts.sort((a, b) => a - b);
          expect(bytesOf(through(offset, x, options, cuts).samples).equals(whole)).toBe(true);
        }),
        { seed: 1, numRuns: 8 },
      );
    },
  );

  it('gives an output the same bytes whichever others are asked for', () => {
    const x = whiteBlock(downlink ? 24 : 4, 700);
    const all = through(offset, x, { sampleRate, downlink });
    const chosen = downlink ? [2, 1] : [17, 5];
    const some = through(offset, x, {
      sampleRate,
      downlink,
      [downlink ? 'users' : 'antennas']: chosen,
    });
    chosen.forEach((output, row) =>
      expect(bytesOf(rowOf(some, row)).equals(bytesOf(rowOf(all, output)))).toBe(true),
    );
  });

  it('adds white noise of the stated variance', () => {
    const silence = blockOf(1, 60_000, () => [0, 0]);
    const y = through(loadScenario(busy, { snrDb: 13 }), silence, {
      sampleRate: 1e7,
      downlink,
      users: downlink ? [0, 1] : [0],
      antennas: downlink ? [0] : [0, 1],
    });
    const [a, b] = [rowOf(y, 0), rowOf(y, 1)];
    for (const row of [a, b])
      expect(Math.abs(decibels(meanPower(row)) + 13)).toBeLessThan(NOISE_TOLERANCE_DB);
    for (const other of [b, a.subarray(2), a.subarray(2 * 128)])
      expect(Math.hypot(...covarianceOf(a, other)) / meanPower(a)).toBeLessThan(
        3.5 / Math.sqrt(60_000),
      );
  });
});

function covarianceOf(a, b) {
  const length = b.length / 2;
  const products = range(length).map((n) =>
    timesConjugate([a[2 * n], a[2 * n + 1]], [b[2 * n], b[2 * n + 1]]),
  );
  return total(products).map((value) => value / length);
}

it('the tones above do cross births and deaths', () => {
  const types = worldsOf(busy, range(120)).flatMap(({ events }) => events.map(({ type }) => type));
  expect(types).toEqual(
    expect.arrayContaining(['cluster-born', 'cluster-died', 'link-gained', 'scatterer-died']),
  );
});

it.each(['mrc', 'zf'])('the noise of %s beams has the covariance σ²WᴴW', (beams) => {
  // On three antennas, the beams of three users are far from orthogonal.
  const scenario = loadScenario(BUSY, {
    'array.elements': 3,
    'users.count': 3,
    'clusters.scatterers': 8,
    snrDb: 0,
  });
  const length = 50_000;
  const y = through(
    scenario,
    blockOf(3, length, () => [0, 0]),
    { sampleRate: 1e8, beams, between: 'hold' },
  );
  const W = beamsFor(beams, channelsOf(scenario, [0])[0].H, 3);
  const wanted = range(9).flatMap((i) =>
    total(W.map((row) => timesConjugate(row[i % 3], row[Math.floor(i / 3)]))),
  );
  const tolerance = 4.5 / Math.sqrt(length);
  // White noise, or the conjugate covariance, must not pass.
  expect(Math.max(...wanted.filter((_, i) => i % 2).map(Math.abs))).toBeGreaterThan(2 * tolerance);
  range(9)
    .flatMap((i) => covarianceOf(rowOf(y, Math.floor(i / 3)), rowOf(y, i % 3)))
    .forEach((value, i) => expect(Math.abs(value - wanted[i])).toBeLessThan(tolerance));
});

it('steers beams by the estimate under csi', () => {
  const scenario = loadScenario(busy, { wideband: null, csi: { ageSeconds: 0.01, pilotSnrDb: 5 } });
  const [{ H, estimate }] = channelsOf(scenario, [7]);
  const y = through(
    scenario,
    blockOf(4, 4, (port, n) => [+(port === n), 0]),
    { sampleRate: 1e6, from: 7, beams: 'mrc', between: 'hold', noise: false },
  );
  const W = beamsFor('mrc', estimate, 4);
  const adjoint = Float64Array.from(
    range(4).flatMap((k) => W.flatMap((row) => [row[k][0], -row[k][1]])),
  );
  expect(errorDb(y.samples, multiply(adjoint, H, 24))).toBeLessThan(-100);
});

it('a whole number of samples is an exact shift, with zeros before it', () => {
  const still = loadScenario(BUSY);
  const late = loadScenario(BUSY, { radio: { timingOffsetSeconds: 5e-6 } });
  const [x, options] = [whiteBlock(1, 50), { sampleRate: 1e6, between: 'hold', noise: false }];
  const [early, shifted] = [through(still, x, options), through(late, x, options)];
  expect(meanPower(early.samples)).toBeGreaterThan(0);
  for (const m of range(24))
    expect([...rowOf(shifted, m)]).toEqual([
      ...range(10).fill(0),
      ...rowOf(early, m).subarray(0, 90),
    ]);
});

it.each([
  [
    blockOf(2, 9, (port, n) => [port === 1 && n === 7 ? NaN : 0, 0]),
    {},
    'holds NaN at sample 7 of row 1',
  ],
  [
    whiteBlock(100, 2),
    {},
    '100 rows of 2 samples, and the channel has 4 users; it looks transposed',
  ],
  [whiteBlock(2, 9), { users: [1] }, 'and 1 user is listed'],
  [whiteBlock(1, 9), { antennas: [24] }, 'each antenna must be a whole number from 0 to 23'],
  [whiteBlock(1, 9), { sampleRate: undefined }, 'the sample rate must be'],
  [
    whiteBlock(1, 9),
    { sampleRate: 1e10 },
    /user 0 in frame 0 is a delay of \d+ samples, and the limit is/,
  ],
  [whiteBlock(1, 9), { noise: 0.1 }, 'noise must be true or false'],
  [whiteBlock(1, 9), { beams: 'mmse' }, 'beams must be mrc or zf'],
])('refuses bad input by its cause and place (%#)', (x, options, message) => {
  expect(() => through(busy, x, { sampleRate, ...options })).toThrow(message);
});
