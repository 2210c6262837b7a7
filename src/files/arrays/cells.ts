// Cell arrays, the fields of arrays of structs, and numbered groups.
import { bytesOf } from '../../wire/bytes.js';
import type { Writable } from './strided.js';
import { Unpacker } from './unpacker.js';
import { entriesOf, placeholder, readNumbers, stridesOf, type Variable } from './variable.js';

const PIECE_ENTRIES = 2 ** 18;

/** Equal matrices become one array called `name`. Any other cells stay as they are. */
export function stackedIfEqual(
  unpacker: Unpacker,
  name: string,
  shape: readonly number[],
  cells: Variable[],
): Variable[] {
  if (cells.length === 0) return [placeholder(name, 'other', 'an empty cell array')];
  const stack = stacked(unpacker, name, shape, cells);
  return stack ? [stack] : cells.map((cell) => ({ ...cell, outerShape: shape }));
}

/**
 * One array whose first axes are the long ones of `shape`, in which the cells come with the first axis
 * fastest. With `padding` they may differ along one axis, which zeros then fill. Undefined if they do not fit.
 */
export function stacked(
  unpacker: Unpacker,
  name: string,
  shape: readonly number[],
  cells: readonly Variable[],
  padding = false,
): Variable | undefined {
  const [first] = cells;
  const { firstAxisFastest } = first;
  // MATLAB drops axes of length 1 from the end of a shape.
  const longest = cells.reduce<number[]>((most, cell) => {
    const rank = Math.max(most.length, cell.shape.length);
    return Array.from({ length: rank }, (_, i) => Math.max(most[i] ?? 1, cell.shape[i] ?? 1));
  }, []);
  const ragged = [...longest.keys()].filter((i) =>
    cells.some((cell) => (cell.shape[i] ?? 1) !== longest[i]),
  );
  const isAlike = (cell: Variable): boolean =>
    cell.kind === 'numbers' &&
    cell.firstAxisFastest === firstAxisFastest &&
    (firstAxisFastest || cell.shape.length === longest.length) &&
    `${cell.strides}` === `${ragged.length > 0 ? undefined : first.strides}`;
  if (ragged.length > Number(padding) || !cells.every(isAlike)) return undefined;
  if (!padding && cells.some((cell) => cell.shape.length !== longest.length)) return undefined;
  const long = shape.filter((length) => length !== 1);
  const leading = long.length > 0 ? long : [1];
  const entries = entriesOf({ shape: longest });
  const strides = stridesOf({ shape: longest, firstAxisFastest, strides: first.strides });
  const complex = cells.some((cell) => cell.complex);
  const parts = complex ? 2 : 1;
  const [axis] = ragged;
  /** The entries that follow one another in both the cell and the stack. */
  const runOf = (lengths: readonly number[]): number =>
    axis === undefined ? entries : strides[axis] * (lengths[axis] ?? 1);

  // MATLAB may store each cell in another type, and drops an imaginary part that is zero.
  const copy = async (cell: Variable, first: number, out: Writable): Promise<void> => {
    const [planes, run] = [await cell.open(), runOf(cell.shape)];
    for (let from = 0, count; from < entriesOf(cell); from += count) {
      count = Math.min(PIECE_ENTRIES, run - (from % run));
      const values = new Float64Array(parts * count);
      planes.forEach((plane, which) => {
        const numbers = readNumbers(plane, plane.parts * from, plane.parts * count);
        for (let n = 0; n < numbers.length; n++)
          values[which + (n * parts) / plane.parts] = numbers[n];
      });
      const to = first + Math.floor(from / run) * runOf(longest) + (from % run);
      out.writeAt(8 * parts * to, bytesOf(values));
    }
  };
  return {
    name,
    shape: [...leading, ...longest],
    firstAxisFastest,
    strides: [
      ...stridesOf({ shape: leading, firstAxisFastest: true }).map((stride) => stride * entries),
      ...strides,
    ],
    description: `${cells.length} ${firstAxisFastest ? 'cell' : 'array'}${cells.length === 1 ? '' : 's'} of ${(cells.find((cell) => cell.complex) ?? first).description}`,
    kind: 'numbers',
    complex,
    cells,
    cellRank: longest.length,
    paddedAxis: axis === undefined ? undefined : leading.length + axis,
    async open() {
      const bytes = 8 * parts * entries * cells.length;
      const file = await unpacker.unpack(name, bytes, async (out) => {
        // What is never written reads as zeros, up to the last byte.
        out.writeAt(bytes - 1, new Uint8Array(1));
        for (const [i, cell] of cells.entries())
          await unpacker.briefly(() => copy(cell, i * entries, out));
      });
      return [{ file, position: 0, type: 'f8', bigEndian: false, parts }];
    },
  };
}
