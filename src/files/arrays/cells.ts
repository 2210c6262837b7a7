// Cell arrays, and the fields of arrays of structs.
import { bytesOf } from '../../wire/bytes.js';
import type { Unpacker } from './unpacker.js';
import { entriesOf, placeholder, readNumbers, stridesOf, type Variable } from './variable.js';

const PIECE_ENTRIES = 2 ** 18;

/**
 * Equal matrices become one array called `name`, whose first axes are the long ones of `shape`. Any other
 * cells stay as they are. They come with the first axis fastest.
 */
export function stackedIfEqual(
  unpacker: Unpacker,
  name: string,
  shape: readonly number[],
  cells: Variable[],
): Variable[] {
  const [first] = cells;
  if (!first) return [placeholder(name, 'other', 'an empty cell array')];
  const layout = (cell: Variable): string => `${cell.kind} ${cell.shape} ${stridesOf(cell)}`;
  const usual = layout(first);
  if (first.kind !== 'numbers' || cells.some((cell) => layout(cell) !== usual)) return cells;
  const long = shape.filter((length) => length !== 1);
  const leading = long.length > 0 ? long : [1];
  const entries = entriesOf(first);
  const complex = cells.some((cell) => cell.complex);
  const parts = complex ? 2 : 1;
  const stacked: Variable = {
    name,
    shape: [...leading, ...first.shape],
    firstAxisFastest: true,
    strides: [
      ...stridesOf({ shape: leading, firstAxisFastest: true }).map((stride) => stride * entries),
      ...stridesOf(first),
    ],
    description: `${cells.length} ${cells.length === 1 ? 'cell' : 'cells'} of ${(cells.find((cell) => cell.complex) ?? first).description}`,
    kind: 'numbers',
    complex,
    cells,
    // MATLAB may store each cell in another type, and drops an imaginary part that is zero.
    async open() {
      const file = await unpacker.unpack(name, 8 * parts * entries * cells.length, async (out) => {
        for (const [i, cell] of cells.entries()) {
          await unpacker.briefly(async () => {
            const planes = await cell.open();
            for (let from = 0; from < entries; from += PIECE_ENTRIES) {
              const count = Math.min(PIECE_ENTRIES, entries - from);
              const values = new Float64Array(parts * count);
              planes.forEach((plane, which) => {
                const numbers = readNumbers(plane, plane.parts * from, plane.parts * count);
                for (let n = 0; n < numbers.length; n++)
                  values[which + (n * parts) / plane.parts] = numbers[n];
              });
              out.writeAt(8 * parts * (i * entries + from), bytesOf(values));
            }
          });
        }
      });
      return [{ file, position: 0, type: 'f8', bigEndian: false, parts }];
    },
  };
  return [stacked];
}
