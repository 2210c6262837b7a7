// The users' routes from a CSV file of user, x, y and perhaps z, as spreadsheets save it.
// Under a header without a user, the rows are one user's route.
import { InputError } from '../errors.js';
import { numbersOf, type Row, rowsOf, type Table } from './csv-table.js';
import { quoted } from './issues.js';
import { LIMITS } from './limits.js';
import { readText } from './text-file.js';
import type { Route } from './types.js';

const COLUMNS = ['user', 'x', 'y', 'z'] as const;
const WANTED = 'the columns user, x, y and perhaps z';
const OR_ONE = 'for one user, a header of x and y is enough';

/** Matches a heading in lower case, with spaces for its punctuation. A group captures its unit. */
const HEADINGS = [
  /^(?:user|ue|terminal) ?(?:id|index|no|number)?$/,
  ...['x', 'y', '(?:z|height)'].map(
    (axis) => new RegExp(`^(?:pos |position )?${axis}(?: pos| position)?(?:m| (?:in )?(.+))?$`),
  ),
];
const METRES = /^(m|metres?|meters?)$/;
const IDENTITY = /\b(id|name|label)\b|user|\bue|terminal|route|track|vehicle|device|node|agent/;
const TIMING = /^(t|time|timestamp|seconds|speed|velocity)( |$)/;

const words = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, ' ')
    .trim();

export function readRoutes(file: string): Route[] {
  const table = rowsOf(readText(file, 'a file of routes'), file);
  const { columns, rows } = bodyOf(table);
  if (rows.length === 0)
    throw new InputError(`${file}: there are no waypoints; it needs ${WANTED}`);
  if (rows.length > LIMITS.waypoints)
    throw new InputError(
      `${file}: there are ${rows.length} waypoints; the limit is ${LIMITS.waypoints}`,
    );
  const routes: number[][][] = [];
  numbersOf({ ...table, rows }, columns, COLUMNS).forEach((values, i) => {
    const refuse = (problem: string): never => {
      throw new InputError(`${file}:${rows[i].line}: ${problem}`);
    };
    if (columns[0] < 0) values[0] = 0;
    const missing = values.indexOf(undefined);
    if (missing >= 0 && missing < 3)
      refuse(
        `${COLUMNS[missing]} is empty; each row needs ${columns[0] < 0 ? '' : 'a user, '}x and y`,
      );
    const [user, ...point] = values.filter((value) => value !== undefined);
    if (!Number.isInteger(user) || user < 0 || user >= LIMITS.users)
      refuse(`the user must be a whole number from 0 to ${LIMITS.users - 1}, not ${user}`);
    if (!(point[0] > 0))
      refuse(`x is ${point[0]}, but users stand in front of the array, where x > 0`);
    (routes[user] ??= []).push(point);
  });
  const absent = routes.findIndex((route) => !route);
  if (absent >= 0)
    throw new InputError(
      `${file}: user ${absent} has no waypoint, though user ${routes.length - 1} has; number the users from 0, without gaps`,
    );
  return routes;
}

/** For each of `COLUMNS`, the cells of a row that are its heading. */
function headingsIn(cells: readonly string[]): number[][] {
  return HEADINGS.map((heading) =>
    cells.flatMap((cell, i) => (heading.test(words(cell)) ? [i] : [])),
  );
}

function isHeader(cells: readonly string[]): boolean {
  return headingsIn(cells)
    .slice(1, 3)
    .every((found) => found.length > 0);
}

function isNumeric(cell: string): boolean {
  return /^[-+\u2212]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i.test(cell);
}

/** Finds the header, below any title. Without one, the columns are in the order of `COLUMNS`. */
function bodyOf({ file, rows }: Table): { columns: number[]; rows: Row[] } {
  const at = rows.findIndex(({ cells }) => isHeader(cells) || cells.filter(isNumeric).length >= 3);
  if (at < 0) throw new InputError(`${file}: no table was found; it needs ${WANTED}; ${OR_ONE}`);
  const refuse = ({ line }: Row, problem: string): never => {
    throw new InputError(`${file}:${line}: ${problem}`);
  };
  const header = rows[at];
  const named = isHeader(header.cells);
  // With other headings, or after a broken row, the columns might be anything.
  const unread = rows.slice(0, at).findLast(({ cells }) => cells.filter(Boolean).length > 1);
  if (!named && unread) refuse(unread, `this is neither a waypoint nor a header with ${WANTED}`);
  const body = rows
    .slice(named ? at + 1 : at)
    .filter(({ cells }) => !named || cells.join() !== header.cells.join());
  const width = named ? header.cells.length : COLUMNS.length;
  const wide = body.find(({ cells }) => cells.length > width);
  if (wide)
    refuse(
      wide,
      `the row has ${wide.cells.length} cells, but ${named ? `the header has ${width}` : `there is no header to say which are ${WANTED}`}; if it has decimal commas, write points`,
    );
  if (!named) return { columns: [0, 1, 2, 3], rows: body };

  const timing = header.cells.find((cell) => TIMING.test(words(cell)));
  if (timing)
    refuse(
      header,
      `the column ${quoted(timing)} cannot be followed, since routes are walked at users.speedMps; remove it`,
    );
  const columns = headingsIn(header.cells).map(([column = -1, second], i) => {
    if (second !== undefined)
      refuse(
        header,
        `both ${quoted(header.cells[column])} and ${quoted(header.cells[second])} could be ${COLUMNS[i]}; keep one`,
      );
    const unit = column < 0 ? undefined : HEADINGS[i].exec(words(header.cells[column]))![1];
    if (unit && !METRES.test(unit))
      refuse(
        header,
        `the column ${quoted(header.cells[column])} must be in metres, and be called ${COLUMNS[i]} or "${COLUMNS[i]} (m)"`,
      );
    return column;
  });
  const other =
    columns[0] < 0
      ? header.cells.findIndex((cell, i) => !columns.includes(i) && mayTellUsers(cell, i, body))
      : -1;
  if (other >= 0)
    refuse(
      header,
      `there is no column "user", and column ${other + 1}, ${quoted(header.cells[other])}, might tell users apart; if it does, call it user and number them from 0, and if this is one route, remove it`,
    );
  return { columns, rows: body };
}

/** It has several labels, and either they repeat or its heading sounds like a user's. */
function mayTellUsers(heading: string, column: number, rows: readonly Row[]): boolean {
  const cells = rows.map((row) => row.cells[column] ?? '');
  const { size } = new Set(cells);
  if (IDENTITY.test(words(heading))) return size > 1;
  const isLabel = (cell: string): boolean =>
    cell !== '' && (!isNumeric(cell) || /^\d+([.,]0+)?$/.test(cell));
  return size > 1 && size < cells.length && cells.every(isLabel);
}
