// A table of numbers from CSV text, whichever separator and decimal mark it has.
import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../errors.js';
import { unquote } from './fields.js';
import { quoted } from './issues.js';

/** The comma comes last, since it may also be the decimal mark of a table that has another separator. */
const SEPARATORS = [';', '\t', '|', ',', ' '];

export interface Row {
  readonly line: number;
  /** Trimmed, and without empty ones at the end. */
  readonly cells: readonly string[];
}

export interface Table {
  readonly file: string;
  readonly rows: Row[];
}

/** The rows that are not empty, split at the separator under which they have the highest `score`. */
export function rowsOf(
  text: string,
  file: string,
  score: (cells: readonly string[]) => number,
): Table {
  if (text.includes('\0'))
    throw new InputError(`${file}: this is not CSV text; save the sheet as CSV`);
  const lines = text
    .replace(/\r\n?/g, '\n')
    .replace(/[\u00a0\u202f]/g, ' ')
    .replaceAll('\ufeff', '')
    .replaceAll('\x1a', '');
  let best: { rows: Row[]; total: number } = { rows: [], total: -1 };
  let fault: CsvError | undefined;
  for (const separator of SEPARATORS) {
    try {
      const rows = split(lines, separator);
      const total = rows.reduce((sum, { cells }) => sum + score(cells), 0);
      if (total > best.total) best = { rows, total };
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      fault = error;
    }
  }
  if (fault && best.total <= 0)
    throw new InputError(`${file}: not valid CSV: ${fault.message.slice(0, 200)}`);
  return { file, rows: best.rows };
}

function split(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  // Columns that spaces separate are usually lined up.
  parse(delimiter === ' ' ? text.replace(/[ \t]+/g, ' ').replace(/^ /gm, '') : text, {
    delimiter,
    relax_column_count: true,
    relax_quotes: true,
    on_record: (record: string[], { lines }) => {
      const cells = record.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
      while (cells.at(-1) === '') cells.pop();
      if (cells.length > 0 && !/^(#|sep=)/.test(cells[0])) rows.push({ line: lines, cells });
      // NumPy writes its header as a comment.
      else if (/^#\s*\S/.test(cells[0] ?? '') && rows.length === 0 && cells.length > 2)
        rows.push({ line: lines, cells: cells.with(0, cells[0].slice(1).trim()) });
      return null;
    },
  });
  return rows;
}

/** Such a number has either three decimals or a thousands separator. */
const GROUPED = /^[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Takes out the thousands separators of a number whose decimal mark shows which they are. */
function ungrouped(cell: string): string {
  const [, separator] =
    /^[-+\u2212]?\d{1,3}([., '])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+$/.exec(cell) ?? [];
  return separator ? cell.replaceAll(separator, '') : cell;
}

/** The numbers in these columns of each row, with undefined for an empty cell. */
export function numbersOf(
  { file, rows }: Table,
  columns: readonly number[],
  names: readonly string[],
): (number | undefined)[][] {
  const cells = rows.map((row) => columns.map((column) => ungrouped(row.cells[column] ?? '')));
  const shows = (mark: string): boolean =>
    cells.flat().some((cell) => cell.includes(mark) && !GROUPED.test(cell));
  const decimalComma = shows(',') && !shows('.');
  return cells.map((row, i) =>
    row.map((cell, column) => {
      if (cell === '') return undefined;
      const foreign = cell.includes(decimalComma ? '.' : ',');
      const value = unquote(cell.replace(',', '.'));
      if (typeof value === 'number' && Number.isFinite(value) && !foreign) return value;
      const problem =
        foreign && /^[-+\u2212]?[\d.,]+$/.test(cell)
          ? 'which could be read in two ways; write all decimals with a point, and no thousands separator'
          : 'which is not a number';
      throw new InputError(
        `${file}:${rows[i].line}: ${names[column]} is ${quoted(cell)}, ${problem}`,
      );
    }),
  );
}
