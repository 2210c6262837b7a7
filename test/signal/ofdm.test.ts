import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import {
  BUSY,
  channelsOf,
  entriesOf,
  inSight,
  subcarrierOf,
  WAVELENGTH,
} from '../support/frames.js';
import { decibels, range } from '../support/stats.js';
import {
  blockOf,
  component,
  errorDb,
  meanPower,
  rowOf,
  through,
  times,
  total,
  turn,
} from '../support/waveforms.js';

const [SIZE, SPACING_HZ] = [64, 30e3];
const sampleRate = SIZE * SPACING_HZ;
const options = { sampleRate, noise: false };

/** One user's OFDM symbols, each a list of [subcarrier, value]. */
const modulate = (symbols, prefix) =>
  blockOf(1, symbols.length * (SIZE + prefix), (_, n) => {
    const time = (n % (SIZE + prefix)) - prefix;
    const symbol = symbols[Math.floor(n / (SIZE + prefix))];
    return total(symbol.map(([k, value]) => times(value, turn((k * time) / SIZE))));
  });

/** What subcarrier k of a symbol receives, with the window `early` samples into the prefix. */
const demodulate = (row, prefix, symbol, k, early = 0) =>
  times(
    component(row, k / SIZE, symbol * (SIZE + prefix) + prefix - early, SIZE),
    turn((k * early) / SIZE),
  );

const powerOf = ([re, im]) => re * re + im * im;

it('OFDM through a still channel gives the wideband H on each subcarrier', () => {
  const scenario = loadScenario(BUSY, {
    'users.speedMps': 0,
    'clusters.speedMps': 0,
    wideband: {
      subcarriers: 52,
      spacingHz: SPACING_HZ,
      delaySpreadSeconds: 2e-6,
      clusterPaths: 3,
      clusterSpreadSeconds: 1e-6,
    },
  });
  const pilots = range(52, -26).map((k) => [k, turn(k ** 2 / 52)]);
  const y = through(scenario, modulate([[], pilots, []], 56), { ...options, users: [2] });
  const [frame] = channelsOf(scenario, [0]);
  const found = pilots.flatMap(([k, [re, im]]) =>
    range(24).flatMap((m) => times(demodulate(rowOf(y, m), 56, 1, k, 16), [re, -im])),
  );
  const wanted = range(52).flatMap((n) =>
    entriesOf(subcarrierOf(frame, n))
      .filter((_, i) => i % 4 === 2)
      .flat(),
  );
  expect(errorDb(found, wanted)).toBeLessThan(-50);
});

/** A direct ray alone, of unit gain, on one antenna. */
const ray = (set) => inSight([[1000, 0]], { 'array.elements': 1, 'users.speedMps': 0, ...set });

/** Sends one subcarrier of the middle symbol: the power that stays there, and that in all the others. */
function leakage(scenario, prefix) {
  const row = rowOf(through(scenario, modulate([[], [[5, [1, 0]]], []], prefix), options), 0);
  const powers = range(3 * SIZE).map((i) =>
    powerOf(demodulate(row, prefix, Math.floor(i / SIZE), i % SIZE)),
  );
  const [kept] = powers.splice(SIZE + 5, 1);
  return [kept, powers.reduce((a, b) => a + b)];
}

it.each([4, 12, 24])(
  'a delay of %i samples against a prefix of 4 leaks as theory says',
  (delay) => {
    const share = 1 - (delay - 4) / SIZE;
    const [kept, leaked] = leakage(ray({ radio: { timingOffsetSeconds: delay / sampleRate } }), 4);
    expect(kept).toBeCloseTo(share ** 2, 5);
    expect(leaked).toBeCloseTo(1 - share ** 2, 5);
  },
);

it.each([0.02, 0.1])('a Doppler shift of %f subcarriers leaks as theory says', (shift) => {
  const [kept, leaked] = leakage(
    ray({
      'users.speedMps': shift * SPACING_HZ * WAVELENGTH,
      'lineOfSight.headingDeg': 180,
      'evolution.stepSeconds': 2e-6,
    }),
    4,
  );
  const wanted = (Math.sin(Math.PI * shift) / (SIZE * Math.sin((Math.PI * shift) / SIZE))) ** 2;
  expect(Math.abs(decibels(kept / wanted))).toBeLessThan(0.01);
  expect(Math.abs(decibels(leaked / (1 - wanted)))).toBeLessThan(0.05);
});

it('a tone has no line at the frame rate above −60 dB at the defaults, unless frames hold', () => {
  const [length, perFrame] = [16_000, 16];
  const tone = blockOf(1, length, () => [1, 0]);
  /** All the power within the greatest Doppler shift of ± the frame rate and of the knots' rate, under a Hann window. */
  const image = (between) => {
    const y = through('live', tone, {
      sampleRate: 1000 * perFrame,
      noise: false,
      between,
      antennas: range(8).map((i) => 16 + 32 * i),
    });
    const heard = range(8)
      .map((m) => rowOf(y, m))
      .filter((row) => meanPower(row) > 0)
      .slice(0, 2);
    expect(heard).toHaveLength(2);
    return Math.max(
      ...heard.map((row) => {
        const windowed = row.map(
          (value, i) => value * Math.sin((Math.PI * (i >> 1)) / length) ** 2,
        );
        const bins = [-2000, -1000, 1000, 2000].flatMap((centre) => range(115, centre - 57));
        const power = bins.reduce(
          (sum, bin) => sum + powerOf(component(windowed, bin / length)),
          0,
        );
        return decibels(power / meanPower(windowed));
      }),
    );
  };
  expect(image(undefined)).toBeLessThan(-60);
  expect(image('hold')).toBeGreaterThan(-45);
});
