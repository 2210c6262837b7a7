// How often the interval of a BER covers a long run's value. The tests call `coverage`, and
// `node test/validation/ber-coverage.js` makes the table of docs/reference/error-rates.md.
import { fileURLToPath } from 'node:url';
import { sweep } from 'xlchan';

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

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
  line([
    'Scenario',
    'SNR (dB)',
    'Long-run BER',
    'Worlds with errors, of 200',
    'Intervals that cover, of 100',
  ]);
  line(Array(5).fill('---'));
  for (const [scenario, snrs] of [
    ['multipath', [15, 20, 25]],
    ['live', [15, 20, 25, 30]],
  ]) {
    for (const snrDb of snrs) {
      const { covered, longRun, errorWorlds } = await coverage(
        scenario,
        { snrDb, wideband: null },
        '16qam',
        200,
      );
      line([`\`${scenario}\``, snrDb, longRun.toExponential(1), errorWorlds.toFixed(0), covered]);
    }
  }
}
