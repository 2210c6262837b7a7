// A table of numbers from CSV text, whichever separator and decimal mark it has.
import Papa from 'papaparse';
import { InputError } from '../errors.js';
import { unquote } from './fields.js';
import { quoted } from './issues.js';

/** The comma comes last, since it may also be the decimal mark of a table that has another separator. */
const SEPARATORS = [';', '\t', '|', ',', ' '];

/** A row that starts with a spreadsheet's error, such as #N/A, is no comment. */
const FAILED_CELL = /^#[A-Z#¡¿][^\s,;|]*[,;|\t]"?[-\d#]/;

export interface Row {
  readonly line: number;
  /** Trimmed, and without empty ones at the end. */
  readonly cells: readonly string[];
}

export interface Table {
  readonly file: string;
  readonly rows: Row[];
}

/** The rows that are not empty. */
export function rowsOf(text: string, file: string): Table {
  if (text.startsWith('PK\x03\x04'))
    throw new InputError(`${file}: this is not CSV text; save the sheet as CSV`);
  // Columns that spaces separate are usually lined up, and NumPy writes its header as a comment.
  const lines = text
    .replace(/\r\n?/g, '\n')
    .replace(/[ \u00a0\u202f]+/g, ' ')
    .replace(/^ | $|(?<=[,;|\t]) |\ufeff/gm, '')
    .replaceAll('\x1a', '')
    .replace(/^(#|sep=).*/gm, (line, mark, at) =>
      FAILED_CELL.test(line) ? line : mark === '#' && at === 0 ? line.slice(1).trim() : '',
    );
  const rows = recordsOf(lines).map((record, i) => {
    const cells = record.map((cell) => cell.trim());
    return { line: i + 1, cells: cells.slice(0, cells.findLastIndex(Boolean) + 1) };
  });
  return { file, rows: rows.filter(({ cells }) => cells.length > 0) };
}

/** The library finds no separator in two columns with a title or an empty line, so there the last row tells. */
function recordsOf(lines: string): string[][] {
  const { data, errors } = Papa.parse<string[]>(lines, { delimitersToGuess: SEPARATORS });
  if (!errors.some(({ code }) => code === 'UndetectableDelimiter')) return data;
  const last = lines.trimEnd().split('\n').at(-1)!;
  const delimiter = SEPARATORS.find((separator) => last.includes(separator)) ?? ',';
  return Papa.parse<string[]>(lines, { delimiter }).data;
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
