// Which array of a file is H, and which of its axes is which.
import { InputError } from '../../errors.js';
import { quoted } from '../../scenario/issues.js';
import { closest } from '../../scenario/suggest.js';
import type { InputFile } from '../input-file.js';
import { entriesOf, type Variable } from './variable.js';

const AXES = ['frame', 'subcarrier', 'antenna', 'user'] as const;

export type Axis = (typeof AXES)[number];

/** Stands for an axis of length 1 that means nothing to us. */
const SPARE = '_';

/** By the number of axes: the order of our own exports. */
const USUAL_AXES: Record<number, Axis[]> = {
  2: ['antenna', 'user'],
  3: ['frame', 'antenna', 'user'],
  4: [...AXES],
};

const MAX_LISTED = 12;

export function shapeOf({ shape }: Variable): string {
  return shape.join(' × ') || 'one number';
}

export function describeVariables(variables: readonly Variable[]): string {
  const each = variables.slice(0, MAX_LISTED).map((variable) => {
    const { name, kind, description } = variable;
    return `${quoted(name)} (${kind === 'numbers' ? `${shapeOf(variable)}, ` : ''}${description})`;
  });
  return each.join(', ') + (variables.length > MAX_LISTED ? ' and more' : '') || 'nothing';
}

/** The one named, or else H, or else the only one that could be a channel. */
export function chooseVariable(
  file: InputFile,
  variables: readonly Variable[],
  name?: string,
): Variable {
  const numeric = variables.filter(
    (variable) => variable.kind === 'numbers' && entriesOf(variable) > 1,
  );
  // MATLAB gives every scalar and vector two axes, so matrices proper come first.
  const matrices = numeric.filter(({ shape }) => shape.filter((length) => length > 1).length >= 2);
  const candidates = (matrices.length > 0 ? matrices : numeric).filter(
    (variable) => variable.name !== 'positions',
  );
  let chosen = variables.findLast((variable) => variable.name === (name ?? 'H'));
  if (name === undefined)
    chosen ??=
      variables.length === 1 ? variables[0] : candidates.length === 1 ? candidates[0] : undefined;
  if (!chosen) {
    if (name !== undefined)
      throw file.error(
        `it has no variable ${quoted(name)}; it holds ${describeVariables(variables)}`,
      );
    if (candidates.length > 1)
      throw file.error(
        `H could be any of ${describeVariables(candidates)}; choose with --variable`,
      );
    throw file.error(
      `it holds ${describeVariables(variables)}, and no matrix of numbers; save H as a plain array of its own`,
    );
  }
  if (chosen.kind !== 'numbers') {
    throw file.error(
      `${chosen.name} is ${chosen.description}; save H as a plain array of single or double precision numbers`,
    );
  }
  if (entriesOf(chosen) === 0)
    throw file.error(`${chosen.name} is empty: its shape is ${shapeOf(chosen)}`);
  return chosen;
}

export function parseAxes(list: string): (Axis | typeof SPARE)[] {
  const axes = list
    .trim()
    .toLowerCase()
    .split(/[\s,]+/)
    .map((word) => {
      const axis =
        AXES.find((name) => word === name || word === `${name}s`) ??
        (word === SPARE ? SPARE : undefined);
      if (axis) return axis;
      const guess = closest(word, AXES);
      throw new InputError(
        `--axes has ${quoted(word)}; ${guess ? `did you mean "${guess}"?` : `the axes are ${AXES.join(', ')}, and ${SPARE} for one of length 1`}`,
      );
    });
  const twice = AXES.find((axis) => axes.indexOf(axis) !== axes.lastIndexOf(axis));
  if (twice) throw new InputError(`--axes has ${twice} twice`);
  if (!axes.includes('antenna')) throw new InputError('--axes must include antenna');
  return axes;
}

/** For each axis, its length, and the entries from one step along it to the next. */
export interface AxisLayout {
  readonly lengths: Readonly<Record<Axis, number>>;
  readonly strides: Readonly<Record<Axis, number>>;
  /** Such as `10 frames × 256 antennas × 16 users`, in the array's own order. */
  readonly description: string;
}

export function axisLayout(
  file: InputFile,
  variable: Variable,
  given?: readonly string[],
): AxisLayout {
  const { name, firstAxisFastest } = variable;
  const axes = given ?? USUAL_AXES[variable.shape.length];
  const what = `${name} has ${variable.shape.length} axes (${shapeOf(variable)})`;
  if (!axes)
    throw file.error(
      `${what}; name them with --axes, from ${AXES.join(', ')}, and ${SPARE} for one of length 1`,
    );
  // MATLAB drops axes of length 1 from the end of a shape.
  const shape = firstAxisFastest ? axes.map((_, i) => variable.shape[i] ?? 1) : variable.shape;
  if (shape.length !== axes.length || entriesOf({ shape }) !== entriesOf(variable)) {
    throw file.error(`${what}, but --axes names ${axes.length}`);
  }
  const lengths = { frame: 1, subcarrier: 1, antenna: 1, user: 1 };
  const strides = { frame: entriesOf(variable), subcarrier: 0, antenna: 0, user: 0 };
  axes.forEach((axis, i) => {
    if (axis === SPARE) {
      if (shape[i] !== 1)
        throw file.error(
          `${what}, and axis ${i + 1} cannot be ${SPARE}, since its length is not 1`,
        );
      return;
    }
    lengths[axis as Axis] = shape[i];
    strides[axis as Axis] = entriesOf({
      shape: firstAxisFastest ? shape.slice(0, i) : shape.slice(i + 1),
    });
  });
  const words = axes.flatMap((axis, i) =>
    axis === SPARE ? [] : `${shape[i]} ${axis}${shape[i] === 1 ? '' : 's'}`,
  );
  return { lengths, strides, description: words.join(' × ') };
}
