// Tidy tables: a row for each observation, a column for each variable.
import { type Combiner, COMBINERS } from '../receiver/types.js';
import type { BitErrorRate } from '../jobs/ber-intervals.js';
import { type Estimate, inDecibels } from '../statistics.js';
import type { Performance, SweepPoint } from './sweep.js';

export type Row = Readonly<Record<string, unknown>>;

const DIGITS = 6;

export function estimateColumns(name: string, { value, low, high }: Estimate): Row {
  const rounded = (x: number): number => Number(x.toPrecision(DIGITS));
  return { [name]: rounded(value), [`${name}_low`]: rounded(low), [`${name}_high`]: rounded(high) };
}

/** A row for each combiner, each starting with `labels`. */
export function performanceRows(labels: Row, trials: number, found: Performance): Row[] {
  return COMBINERS.map((combiner) => ({
    ...labels,
    combiner,
    trials,
    ...estimateColumns('sinr_mean_db', inDecibels(found.meanSinr[combiner])),
    ...estimateColumns('sinr_min_db', inDecibels(found.minSinr[combiner])),
    ...estimateColumns('sinr_max_db', inDecibels(found.maxSinr[combiner])),
    ...estimateColumns('se', found.se[combiner]),
    ...estimateColumns('condition_median', found.conditionNumber),
  }));
}

export function sweepRows(points: readonly SweepPoint[]): Row[] {
  return points.flatMap((point) =>
    performanceRows(point.values, point.trials, point).map((row, i) => ({
      ...row,
      ...errorColumns(point, COMBINERS[i]),
    })),
  );
}

function errorColumns({ ber, outage }: SweepPoint, combiner: Combiner): Row {
  if (!ber) return {};
  const columns = (name: string, rate: BitErrorRate): Row => ({
    ...estimateColumns(name, rate),
    [`${name}_error_worlds`]: rate.errorWorlds,
  });
  return {
    ...columns('ber', ber[combiner]),
    ...columns('ber_ls', ber[`${combiner}_ls`]),
    outage: Number(outage!.toPrecision(DIGITS)),
    ber_rough: Number(ber[combiner].rough),
    ber_ls_rough: Number(ber[`${combiner}_ls`].rough),
  };
}

export function cellText(value: unknown): string {
  if (typeof value === 'number')
    return Number.isNaN(value) ? '' : `${value}`.replace('Infinity', 'inf');
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

export function csvOf(rows: readonly Row[]): string {
  const columns = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const cell = (value: unknown): string => {
    // A spreadsheet would run such text as a formula.
    const text = typeof value === 'string' ? value.replace(/^[-+=@]/, "'$&") : cellText(value);
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const lines = [columns, ...rows.map((row) => columns.map((column) => row[column]))];
  return lines.map((line) => `${line.map(cell).join(',')}\n`).join('');
}
