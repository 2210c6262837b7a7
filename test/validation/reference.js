// Figures from an independent NumPy implementation of the paper's matrix form, with Hermitian roots
// and for gains for each user 600 to 1,500 trials a row. For MRC, ZF and MMSE in turn: the sum SE in
// bit/s/Hz, its standard error, and where it is known 10·log₁₀ of the mean SINR.
import { loadScenario, sweep } from 'xlchan';

const perMetre = { 'clusters.taper.unit': 'db-per-metre' };
const shared = { 'clusters.gains': 'shared' };

export const ROWS = [
  ['paper-static', {}, 16, [19.2, 102.9, 103.1], [0.1, 0.2, 0.2], [5.3, 27.2, 27.2]],
  ['paper-static', {}, 32, [22.6, 174.1, 175.8], [0.1, 0.4, 0.4], [0.8, 23.6, 23.8]],
  ['paper-static', {}, 64, [25.6, 227.9, 248.9], [0.1, 1.4, 1.1], [-3.0, 16.9, 17.8]],
  ['paper-static', {}, 128, [28.0, 63.1, 249.0], [0.1, 2.0, 1.6], [-6.3, 0.7, 9.2]],
  ['paper-upa', {}, 16, [22.5, 106.9, 107.0], [0.2, 0.3, 0.3], [6.5, 28.0, 28.0]],
  ['paper-upa', {}, 64, [32.4, 347.9, 350.5], [0.2, 1.0, 0.9], [-1.5, 23.5, 23.6]],
  ['paper-upa', {}, 128, [36.5, 508.8, 537.2], [0.2, 2.7, 2.2], [-4.9, 18.2, 18.9]],
  ['paper-static', perMetre, 16, [34.9, 114.7, 114.7], [0.1, 0.2, 0.2], [9.9, 29.5, 29.5]],
  ['paper-static', perMetre, 64, [65.4, 426.7, 427.2], [0.2, 0.4, 0.4], [2.9, 27.6, 27.6]],
  ['paper-quasi-static', {}, 64, [23.0, 193.3, 225.4], [0.1, 1.6, 1.1], [-3.5, 15.3, 16.6]],
  ['paper-dynamic', {}, 64, [20.1, 129.3, 185.6], [0.1, 2.1, 1.4], [-4.3, 12.4, 14.5]],
  ['paper-static', shared, 16, [11.7, 83.6, 84.7], [0.1, 0.4, 0.4]],
  ['paper-static', shared, 32, [12.6, 82.9, 99.9], [0.1, 0.8, 0.6]],
  ['paper-static', shared, 64, [13.2, 31.3, 99.6], [0.1, 1.1, 0.8]],
  ['paper-static', shared, 128, [13.6, 0.7, 100.4], [0.2, 0.1, 1.8]],
  ['paper-static', { ...shared, ...perMetre }, 16, [12.4, 93.9, 94.3], [0.1, 0.4, 0.3]],
  ['paper-static', { ...shared, ...perMetre }, 64, [15.0, 159.1, 182.3], [0.1, 0.8, 0.6]],
  ['paper-static', { ...shared, ...perMetre }, 128, [15.9, 130.9, 223.6], [0.2, 2.0, 1.3]],
  ['paper-upa', shared, 16, [13.0, 91.1, 91.7], [0.2, 0.7, 0.6]],
  ['paper-dynamic', shared, 64, [9.1, 10.0, 74.6], [0.3, 1.3, 1.9]],
].map(([preset, overrides, users, se, error, sinrDb]) => ({
  name: [preset, ...Object.values(overrides)].join(', '),
  users,
  scenario: loadScenario(preset, {
    ...overrides,
    'users.count': users,
    'evolution.axis': 'independent',
  }),
  se,
  error,
  sinrDb,
}));

export const MAX_SIGMAS = 4;
const MIN_REFERENCE_TRIALS = 600;
/** The standard deviation of rounding to one decimal. */
const ROUNDING = 0.1 / Math.sqrt(12);

const errorOf = ({ value, high }) => (high - value) / 1.96;

/** For each combiner: our figures, and how many combined standard errors they are from the row's. */
export async function compare(row, trials, workers) {
  const [point] = await sweep(row.scenario, { trials, workers });
  return ['mrc', 'zf', 'mmse'].map((combiner, i) => {
    const [se, sinr] = [point.se[combiner], point.meanSinr[combiner]];
    const error = errorOf(se);
    const sinrDb = 10 * Math.log10(sinr.value);
    // The reference gives no error for its SINR, so ours stands in, at its number of trials.
    const spreadDb = ((10 / Math.LN10) * errorOf(sinr) * Math.sqrt(trials)) / sinr.value;
    const errorDb = Math.hypot(
      spreadDb * Math.sqrt(1 / trials + 1 / MIN_REFERENCE_TRIALS),
      ROUNDING,
    );
    const sigmas = [
      (se.value - row.se[i]) / Math.hypot(error, row.error[i]),
      row.sinrDb ? (sinrDb - row.sinrDb[i]) / errorDb : 0,
    ];
    return { se: se.value, error, sinrDb, sigmas: Math.max(...sigmas.map(Math.abs)) };
  });
}
