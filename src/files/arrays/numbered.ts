// Arrays in numbered groups, or in cells whose numbers of paths differ, as one array.
import { InputError } from '../../errors.js';
import { quoted } from '../../scenario/issues.js';
import type { Warn } from '../../warnings.js';
import type { ReadOptions } from '../read-options.js';
import { Catalogue, describeVariables, keyOf, shapeOf } from './catalogue.js';
import { stacked } from './cells.js';
import { Unpacker } from './unpacker.js';
import type { Variable } from './variable.js';

/** An array for each name in the options that stands for several. It has that name. */
export async function numberedArrays(
  catalogue: Catalogue,
  unpacker: Unpacker,
  { variable, imaginary, delays }: ReadOptions,
  warn: Warn,
): Promise<Variable[]> {
  const arrays: Variable[] = [];
  for (const name of new Set([variable, imaginary, delays])) {
    if (name === undefined || (!name.includes('*') && delays === undefined)) continue;
    const members = await membersOf(catalogue, name);
    if (members.length === 0) continue;
    const cells = members.map(([, cell]) => cell);
    const stack = stacked(
      unpacker,
      name,
      cells[0].outerShape ?? [cells.length],
      cells,
      delays !== undefined,
    );
    if (!stack) {
      const odd = cells.find(
        (cell) => cell.kind !== 'numbers' || shapeOf(cell) !== shapeOf(cells[0]),
      );
      throw catalogue.file.error(
        `the arrays of ${name} must have one shape, apart from their numbers of paths, but it has ${[...new Set([cells[0], odd ?? cells[1]])].map((cell) => describeVariables([cell])).join(' and ')}`,
      );
    }
    const numbers = members.map(([number]) => number);
    const gap = numbers.findIndex(
      (number, i) => i > 1 && number - numbers[i - 1] !== numbers[1] - numbers[0],
    );
    if (gap > 0 && name === variable)
      warn(
        `the numbers of ${name} are not evenly spaced, since ${numbers[gap]} follows ${numbers[gap - 1]}; each array counts as one step`,
      );
    arrays.push(stack);
  }
  return arrays;
}

/** In the order of their numbers. A * stands for a number, and so may the index of a cell that the name leaves out. */
async function membersOf(catalogue: Catalogue, name: string): Promise<[number, Variable][]> {
  const [before, after, more] = keyOf(name).split('*');
  if (more !== undefined) throw new InputError(`${quoted(name)} may have only one *`);
  const numberIn = (key: string): string | undefined => {
    if (after === undefined)
      return key.replace(/[({]\d+[)}]/, '') === before ? /[({](\d+)/.exec(key)?.[1] : undefined;
    const fits = key.startsWith(before) && key.endsWith(after);
    return fits
      ? /^\d+$/.exec(key.slice(before.length, key.length - after.length))?.[0]
      : undefined;
  };
  const top = before.split(/[.({]/)[0];
  const found = await catalogue.within((key) => key.startsWith(top));
  return found
    .flatMap((each) => (after === undefined ? each : (each.cells ?? each)))
    .map((each): [number, Variable] => [Number(numberIn(keyOf(each.name))), each])
    .filter(([number]) => number >= 0)
    .sort(([a], [b]) => a - b);
}
