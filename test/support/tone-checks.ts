// Small channels for waveforms, and the check of tones against the formula.
import { expect } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { BUSY, EVERYTHING } from './frames.js';
import { SPREAD } from './paths.js';
import { range } from './stats.js';
import { blockOf, errorDb, formula, samplesAt, through, tones } from './waveforms.js';

const TOLERANCE_DB = -50;

// Frames are 100.4 samples long, and delays reach some tens of samples.
export const sampleRate = 20_080;
const set = {
  'evolution.stepSeconds': 0.005,
  wideband: { ...SPREAD, delaySpreadSeconds: 3e-4, clusterSpreadSeconds: 1e-4 },
};
const radio = {
  carrierOffsetHz: [130, -75, 0, 190],
  timingOffsetSeconds: [0, 7e-4, 10 / sampleRate, 1e-5],
};
export const busy = loadScenario(BUSY, {
  ...set,
  'clusters.scatterers': 8,
  'birthDeath.userScatterers': null,
});
export const offset = loadScenario(busy, { radio });
export const everything = loadScenario(EVERYTHING, { ...set, csi: null, radio });
export const users = [3, 0, 1];

export const inputsOf = ({ downlink, beams, ports, antennas = range(24) }) =>
  (downlink ? (ports ?? (beams ? users : antennas)) : users).length;

export function expectTonesFollowFormula(scenario, downlink, more) {
  const options = { sampleRate, downlink, users, noise: false, ...more };
  const x = tones(inputsOf(options));
  const y = through(scenario, blockOf(inputsOf(options), 12_000, x), options);
  const checked = range(220).map((i) => 200 + 53 * i);
  expect(errorDb(samplesAt(y, checked), formula(scenario, 24, x, options, checked))).toBeLessThan(
    TOLERANCE_DB,
  );
}
