// Which axis of an array is which.
import { argument } from '../../argument-names.js';
import { InputError } from '../../errors.js';
import { quoted } from '../../scenario/issues.js';
import { closest } from '../../scenario/suggest.js';
import type { InputFile } from '../input-file.js';
import { shapeOf } from './catalogue.js';
import type { Extent } from './strided.js';
import { entriesOf, stridesOf, type Variable } from './variable.js';

const AXES = ['frame', 'subcarrier', 'antenna', 'user', 'path', 'part'] as const;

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

export function parseAxes(list: string, withDelays: boolean): AxisNames {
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
        `${argument('axes')} has ${quoted(word)}; ${guess ? `did you mean "${guess}"?` : `the axes are ${CHOICES}`}`,
      );
    });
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

function describe(dimensions: readonly Dimension[]): string {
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
  const axes = given ?? USUAL_AXES[withDelays ? 'paths' : 'channel'][variable.shape.length];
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
  return { dimensions, lengths, description: describe(dimensions) };
}

/**
 * Lays an array of delays over the gains, by its shape. Along an axis that it lacks, its stride is 0. The
 * forms that the docs name come first, and then any of the gains' axes in their own order.
 */
export function delayLayout(file: InputFile, delays: Variable, gains: AxisLayout): AxisLayout {
  const own = stridesOf(delays).flatMap((stride, i) =>
    delays.shape[i] > 1 ? { stride, length: delays.shape[i] } : [],
  );
  const all = gains.dimensions.filter(({ axis }) => axis !== 'part');
  const named = (axis: Axis): Dimension[] => all.filter((each) => each.axis === axis);
  const [frames, users, paths] = [named('frame'), named('user'), named('path')];
  // Each group of the gains' axes is one axis of the delays.
  const forms: Dimension[][][] = [
    [paths],
    [users, paths],
    [frames, users, paths],
    [frames.slice(0, 1), users.slice(0, 1), paths],
    all.map((one) => [one]),
  ];
  const optional = [...frames, ...users].filter(({ length }) => length > 1).slice(0, 8);
  const subsets = Array.from({ length: 2 ** optional.length }, (_, mask) =>
    all
      .filter(
        (each) =>
          each.axis === 'path' || (optional.includes(each) && mask & (1 << optional.indexOf(each))),
      )
      .map((one) => [one]),
  );
  const sizeOf = (group: Dimension[]): number =>
    entriesOf({ shape: group.map(({ length }) => length) });
  const fitting = (candidates: Dimension[][][]): Dimension[][][] =>
    candidates
      .map((form) => form.filter((group) => sizeOf(group) > 1))
      .filter((form) => `${form.map(sizeOf)}` === `${own.map(({ length }) => length)}`);
  const [usual] = fitting(forms);
  const matches = usual ? [usual] : fitting(subsets);
  if (matches.length !== 1) {
    throw file.error(
      `the delays ${delays.name} are ${shapeOf(delays)}, which ${matches.length > 1 ? 'fits in several ways' : 'does not fit'} the gains' ${gains.description}; ` +
        "they must be paths, users × paths, frames × users × paths, or some of the gains' axes in the same order",
    );
  }
  const strides = new Map<Dimension, number>();
  matches[0].forEach((group, i) =>
    group.forEach((each, place) =>
      strides.set(each, own[i].stride * sizeOf(group.slice(place + 1))),
    ),
  );
  return {
    dimensions: all.map((each) => ({ ...each, stride: strides.get(each) ?? 0 })),
    lengths: { ...gains.lengths, part: 1 },
    description: describe(matches[0].flat()) || 'one delay',
  };
}
