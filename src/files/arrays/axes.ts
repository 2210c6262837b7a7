// Which axis of an array is which.
import { argument } from '../../argument-names.js';
import { InputError } from '../../errors.js';
import { quoted } from '../../scenario/issues.js';
import { closest } from '../../scenario/suggest.js';
import type { InputFile } from '../input-file.js';
import { shapeOf } from './catalogue.js';
import type { Extent } from './strided.js';
import { entriesOf, stridesOf, type Variable } from './variable.js';

export const AXES = ['frame', 'subcarrier', 'antenna', 'user', 'path', 'part'] as const;

export type Axis = (typeof AXES)[number];

/** Stands for an axis of length 1 that means nothing to us. */
const SPARE = '_';

export type AxisNames = readonly (Axis | typeof SPARE)[];

/** By the number of axes: the order of our own exports, of H and of the gains of paths. */
const USUAL_AXES: Record<'channel' | 'paths', Record<number, AxisNames>> = {
  channel: {
    2: ['antenna', 'user'],
    3: ['frame', 'antenna', 'user'],
    4: ['frame', 'subcarrier', 'antenna', 'user'],
  },
  paths: { 3: ['antenna', 'user', 'path'], 4: ['frame', 'antenna', 'user', 'path'] },
};

const CHOICES = `${AXES.join(', ')}, and ${SPARE} for one of length 1`;

export function usualAxes(rank: number, withDelays: boolean): AxisNames | undefined {
  return USUAL_AXES[withDelays ? 'paths' : 'channel'][rank];
}

export function splitAxes(list: string): string[] {
  return list
    .trim()
    .toLowerCase()
    .split(/[\s,]+/);
}

/** `option` names the list that has the word. */
export function axisNamed(word: string, option: string): AxisNames[number] {
  const axis = word === SPARE ? SPARE : AXES.find((name) => word === name || word === `${name}s`);
  if (axis) return axis;
  const guess = closest(word, AXES);
  throw new InputError(
    `${argument(option)} has ${quoted(word)}; ${guess ? `did you mean "${guess}"?` : `the axes are ${CHOICES}`}`,
  );
}

export function parseAxes(list: string, withDelays: boolean): AxisNames {
  const axes = splitAxes(list).map((word) => axisNamed(word, 'axes'));
  if (axes.indexOf('part') !== axes.lastIndexOf('part'))
    throw new InputError(`${argument('axes')} has part twice`);
  if (!axes.includes('antenna')) throw new InputError(`${argument('axes')} must include antenna`);
  if (axes.includes('path') && axes.includes('subcarrier'))
    throw new InputError(
      `${argument('axes')} cannot have both path and subcarrier, since the paths give every frequency`,
    );
  if (axes.includes('path') !== withDelays)
    throw new InputError(
      withDelays
        ? `${argument('delays')} needs a path among the ${argument('axes')}`
        : `the axis path needs ${argument('delays')}, with the name of the paths' delays`,
    );
  return axes;
}

export interface Dimension extends Extent {
  readonly axis: Axis;
}

export interface AxisLayout {
  /** In the array's own order. Of two with one name, the earlier is the slower part of that axis. */
  readonly dimensions: readonly Dimension[];
  readonly lengths: Readonly<Record<Axis, number>>;
  /** Such as `10 frames × 256 antennas × 16 users`. */
  readonly description: string;
}

export function describeAxes(dimensions: readonly Dimension[]): string {
  return dimensions
    .map(({ axis, length }) => `${length} ${axis}${length === 1 ? '' : 's'}`)
    .join(' × ');
}

export function axisLayout(
  file: InputFile,
  variable: Variable,
  given: AxisNames | undefined,
  withDelays: boolean,
): AxisLayout {
  const { name, firstAxisFastest } = variable;
  const axes = given ?? usualAxes(variable.shape.length, withDelays);
  const what = `${name} has ${variable.shape.length} axes (${shapeOf(variable)})`;
  if (!axes) throw file.error(`${what}; name them with ${argument('axes')}, from ${CHOICES}`);
  // MATLAB drops axes of length 1 from the end of a shape.
  const shape = firstAxisFastest ? axes.map((_, i) => variable.shape[i] ?? 1) : variable.shape;
  if (shape.length !== axes.length || entriesOf({ shape }) !== entriesOf(variable))
    throw file.error(`${what}, but ${argument('axes')} names ${axes.length}`);
  const strides = stridesOf(variable);
  const dimensions = axes.flatMap((axis, i) => {
    const wanted = { [SPARE]: 1, part: 2 }[axis as string] ?? shape[i];
    if (shape[i] !== wanted)
      throw file.error(
        `${what}, and axis ${i + 1} cannot be ${axis}, since its length is not ${wanted}`,
      );
    return axis === SPARE ? [] : { axis, length: shape[i], stride: strides[i] ?? 0 };
  });
  if (variable.complex && axes.includes('part'))
    throw file.error(
      `${name} is complex already (${variable.description}), so none of its axes can be part`,
    );
  const lengths = Object.fromEntries(AXES.map((axis) => [axis, 1])) as Record<Axis, number>;
  for (const { axis, length } of dimensions) lengths[axis] *= length;
  return { dimensions, lengths, description: describeAxes(dimensions) };
}
