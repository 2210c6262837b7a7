// npm run validate: every reference row, as the table of docs/reference/validation.md.
import { availableParallelism } from 'node:os';
import { compare, MAX_SIGMAS, ROWS } from './reference.js';

const TRIALS = 2000;

const line = (cells) => console.log(`| ${cells.join(' | ')} |`);
line(['Scenario', 'K', 'MRC SE', 'ZF SE', 'MMSE SE', 'Mean SINR, dB', 'Worst gap']);
line(Array(7).fill('---'));
let failed = 0;
for (const row of ROWS) {
  const results = await compare(row, TRIALS, availableParallelism());
  const worst = Math.max(...results.map(({ sigmas }) => sigmas));
  const decibels = (values) => values.map((value) => value.toFixed(1)).join(' / ');
  line([
    row.name,
    row.users,
    ...results.map(
      ({ se, error }, i) =>
        `${se.toFixed(1)} ± ${error.toFixed(error < 0.05 ? 2 : 1)} (${row.se[i].toFixed(1)} ± ${row.error[i].toFixed(1)})`,
    ),
    decibels(results.map(({ sinrDb }) => sinrDb)) +
      (row.sinrDb ? ` (${decibels(row.sinrDb)})` : ''),
    worst.toFixed(1),
  ]);
  if (!(worst <= MAX_SIGMAS)) failed++;
}
console.log(`\n${ROWS.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
