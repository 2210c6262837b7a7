// reference.json has figures from an independent NumPy implementation of the paper's matrix form,
// with Hermitian roots and for gains for each user 600 to 1,500 trials a row. For MRC, ZF and MMSE in
// turn: the sum SE in bit/s/Hz, its standard error, and where it is known 10·log₁₀ of the mean SINR.
// matrix_form.py makes them again.
import { readFileSync } from 'node:fs';
import { loadScenario, sweep } from 'xlchan';

const reference = JSON.parse(readFileSync(new URL('reference.json', import.meta.url), 'utf8'));

export const ROWS = reference.rows.map(({ preset, overrides, users, se, error, sinrDb }) => ({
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

export const MAX_SIGMAS = reference.maxSigmas;
const MIN_REFERENCE_TRIALS = reference.minTrials;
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
