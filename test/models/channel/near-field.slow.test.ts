import { it } from 'vitest';
import { loadScenario, paper } from '../../../src/index.js';
import {
  channelsOf,
  columnOf,
  EVERYTHING,
  inSight,
  powerOf,
  timesConjugate,
  WAVELENGTH,
  worldsOf,
} from '../../support/frames.js';
import { expectMean, range, sum } from '../../support/stats.js';

const INDEPENDENT = { 'evolution.axis': 'independent' };

it.each([
  ['a ULA', { array: { type: 'ula', elements: 9 } }],
  ['a UPA', {}],
])('has the covariance Φ with spherical waves, a direct ray and unequal users, on %s', (_, set) => {
  const scenario = loadScenario(EVERYTHING, { ...set, ...INDEPENDENT, wideband: null, csi: null });
  const trials = range(1500);
  const phis = worldsOf(scenario, trials).map((world) => paper.userCovariance(world, 1));
  const columns = channelsOf(scenario, trials).map((frame) => columnOf(frame, 1));
  // Projected on each world's own Φ, so that a wrong phase cannot average out.
  const excess = phis.map(({ re, im }, trial) => {
    const h = columns[trial];
    const found = sum(
      h.flatMap((a, m) =>
        h.map((b, n) => {
          const [real, imaginary] = timesConjugate(a, b);
          return real * re.get(m, n) + imaginary * im.get(m, n);
        }),
      ),
    );
    return found / (re.dot(re) + im.dot(im));
  });
  expectMean(excess, 1);
});

it.each([
  [-5, 'total', 1],
  [9, 'per-antenna', 24],
])(
  'a line of sight has a Rician factor of %i dB, with %s power',
  (kFactorDb, normalization, power) => {
    const set = {
      ...INDEPENDENT,
      normalization,
      'array.elements': 24,
      'users.coupling': 'full',
      'lineOfSight.kFactorDb': kFactorDb,
    };
    const columns = channelsOf(inSight([[3, 1]], set), range(3000)).map((frame) =>
      columnOf(frame, 0),
    );
    const factor = 10 ** (kFactorDb / 10);
    const steady = range(24).map((m) => {
      const phase = (-2 * Math.PI * Math.hypot(3, 1 - (m * WAVELENGTH) / 2)) / WAVELENGTH;
      return [Math.cos(phase), Math.sin(phase)].map(
        (part) => part * Math.sqrt((power * factor) / (factor + 1) / 24),
      );
    });
    const rest = columns.map((column) =>
      column.map(([re, im], m) => [re - steady[m][0], im - steady[m][1]]),
    );
    expectMean(rest.map(powerOf), power / (factor + 1));
    expectMean(
      rest.map((column) => sum(column.map((entry, m) => timesConjugate(entry, steady[m])[0]))),
      0,
    );
  },
);
