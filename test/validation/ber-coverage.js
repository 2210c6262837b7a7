// How often the interval of a BER covers a long run's value. The tests call `coverage`, and
// `node test/validation/ber-coverage.js` makes the table of docs/reference/error-rates.md.
import { fileURLToPath } from 'node:url';
import { loadScenario, sweep } from 'xlchan';
import { errorRatesOverTrials, USUAL_TRIALS } from '../../dist/src/jobs/error-rates.js';
import { linkSettings } from '../../dist/src/signal/link/settings.js';
import { BUILT_IN_RECEIVERS } from '../../dist/src/signal/link/types.js';
import { streamInfoOf } from '../../dist/src/stream/stream-info.js';
import { runBatch } from '../../dist/src/study/trials.js';

const SEEDS = 100;

/** For ZF with the true H. The long run is all the seeds together, of which each is a hundredth. */
export async function coverage(scenario, set, modulation, trials) {
  const vary = { seed: [...Array(SEEDS).keys()] };
  const points = await sweep(scenario, { set, vary, trials, link: { modulation } });
  const mean = (read) => points.reduce((sum, point) => sum + read(point), 0) / SEEDS;
  const outage = mean((point) => point.outage);
  const longRun = mean((point) => point.ber.zf.value * (1 - point.outage)) / (1 - outage);
  const covered = points.filter(
    ({ ber: { zf } }) => zf.low <= longRun && longRun <= zf.high,
  ).length;
  return { covered, longRun, outage, errorWorlds: mean((point) => point.ber.zf.errorWorlds) };
}

/** A trial's numbers begin with the condition number, and four for each combiner. */
const FIRST_ERROR_TERM = 13;

/** With the trials that `ber_curve` takes by default. The long run has the most trials of every seed. */
function defaultCoverage(preset, set) {
  const { most } = USUAL_TRIALS;
  const runs = [...Array(SEEDS).keys()].map((seed) => {
    const scenario = loadScenario(preset, { ...set, seed, 'evolution.axis': 'independent' });
    const link = linkSettings({ modulation: '16qam' }, streamInfoOf(scenario));
    const values = runBatch({ scenario, measure: 'sinr', link, from: 0, trials: most });
    const width = values.length / most;
    const termsOf = (trial) =>
      values.subarray(trial * width + FIRST_ERROR_TERM, (trial + 1) * width);
    return [undefined, most].map((trials) =>
      errorRatesOverTrials(termsOf, BUILT_IN_RECEIVERS, trials),
    );
  });
  const mean = (read) => runs.reduce((sum, run) => sum + read(...run), 0) / SEEDS;
  const heard = mean((_, { outage }) => 1 - outage);
  const rows = BUILT_IN_RECEIVERS.map((name) => {
    const longRun = mean((_, { ber, outage }) => ber[name].value * (1 - outage)) / heard;
    const covers = ([{ ber }]) => ber[name].low <= longRun && longRun <= ber[name].high;
    return { longRun, covered: runs.filter(covers).length };
  });
  return { rows, trials: mean(({ trials }) => trials) };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
  line([
    'SNR (dB)',
    'Mean trials',
    "ZF's long-run BER",
    ...BUILT_IN_RECEIVERS.map((name) => `\`${name}\``),
  ]);
  line(Array(3 + BUILT_IN_RECEIVERS.length).fill('---'));
  for (const snrDb of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [20, 25, 30]) {
    const { rows, trials } = defaultCoverage('live', { snrDb });
    line([snrDb, trials, rows[1].longRun.toExponential(1), ...rows.map(({ covered }) => covered)]);
  }
}
