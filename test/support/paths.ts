import { from } from 'rxjs';
import { expect } from 'vitest';
import { evolve, synthesizePaths } from '../../src/index.js';
import { collect, EVERYTHING } from './frames.js';
import { range } from './stats.js';

/** Sub-paths, on an even number of subcarriers. */
export const SPREAD = {
  subcarriers: 4,
  spacingHz: 1e6,
  clusterPaths: 3,
  clusterSpreadSeconds: 100e-9,
};

export const EVERYTHING_SPREAD = { ...EVERYTHING, wideband: SPREAD };

export const pathsAt = (scenario, indices) =>
  collect(from(indices).pipe(evolve(scenario), synthesizePaths())).map(({ paths }) => paths);

/** Each subcarrier's offset from the carrier, in hertz. */
export const offsetsOf = ({ wideband }) =>
  wideband
    ? range(wideband.subcarriers).map(
        (n) => (n - Math.floor(wideband.subcarriers / 2)) * wideband.spacingHz,
      )
    : [0];

/** Σ a·exp(−j2πfτ) in float64, as offsets × antennas × users. */
export function responseOf(paths, offsets, antennas, userIds) {
  const H = new Float64Array(2 * offsets.length * antennas * userIds.length);
  offsets.forEach((offset, n) => {
    for (const { userId, delaySeconds, firstAntenna, columns, rowStride, gains } of paths) {
      const angle = -2 * Math.PI * offset * delaySeconds;
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      for (let i = 0; 2 * i < gains.length; i++) {
        const antenna = firstAntenna + Math.floor(i / columns) * rowStride + (i % columns);
        const at = 2 * ((n * antennas + antenna) * userIds.length + userIds.indexOf(userId));
        H[at] += gains[2 * i] * cos - gains[2 * i + 1] * sin;
        H[at + 1] += gains[2 * i] * sin + gains[2 * i + 1] * cos;
      }
    }
  });
  return H;
}

/** Float32 rounding, as a share of the largest entry. */
const ROUNDING = 2e-6;

/** The frame's paths give its H on each of its subcarriers. */
export function expectPathsSumToH(frame, scenario) {
  const { H, paths, antennas, userIds = range(frame.users), subcarrierIds } = frame;
  const all = offsetsOf(scenario);
  const made = responseOf(paths, subcarrierIds?.map((n) => all[n]) ?? all, antennas, userIds);
  expect(made.length).toBe(H.length);
  expect(paths.filter(({ userId }) => !userIds.includes(userId))).toEqual([]);
  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect(largest(made.map((value, i) => value - H[i]))).toBeLessThanOrEqual(ROUNDING * largest(H));
}
