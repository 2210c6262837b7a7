// Which axis of the gains each axis of the delays runs along.
import { argument } from '../../argument-names.js';
import { InputFile } from '../input-file.js';
import {
  AXES,
  type Axis,
  type AxisLayout,
  axisNamed,
  describeAxes,
  type Dimension,
  splitAxes,
} from './axes.js';
import { shapeOf } from './catalogue.js';
import { stridesOf, type Variable } from './variable.js';

/** For each axis of the delays, the axes of the gains that it has merged. One of length 1 may have none. */
export type Reading = readonly (readonly Dimension[])[];

const MOST_OFFERED = 4;

const sizeOf = (group: readonly Dimension[]): number =>
  group.reduce((size, { length }) => size * length, 1);

/** Along an axis that the delays lack, their stride is 0. */
export function laidOver(delays: Variable, gains: AxisLayout, reading: Reading): AxisLayout {
  const [own, strides] = [stridesOf(delays), new Map<Dimension, number>()];
  reading.forEach((group, i) =>
    group.forEach((each, place) =>
      strides.set(each, (own[i] ?? 0) * sizeOf(group.slice(place + 1))),
    ),
  );
  return {
    dimensions: gains.dimensions
      .filter(({ axis }) => axis !== 'part')
      .map((each) => ({ ...each, stride: strides.get(each) ?? 0 })),
    lengths: { ...gains.lengths, part: 1 },
    description: describeAxes(reading.flat()) || 'one delay',
  };
}

/** By the names that the user gave, or else by the shape, if only one reading fits that. */
export function delayLayout(
  file: InputFile,
  delays: Variable,
  gains: AxisLayout,
  list?: string,
): AxisLayout {
  const named = (axis: Axis): Dimension[] => gains.dimensions.filter((each) => each.axis === axis);
  const nameOf = (group: readonly Dimension[]): string => {
    if (group.length === 0) return '_';
    const alike = named(group[0].axis);
    return group[0].axis + (alike.length > group.length ? alike.indexOf(group[0]) + 1 : '');
  };
  // An axis of the delays is one of the gains', or all those of one name together.
  const groups = AXES.filter((axis) => axis !== 'part').flatMap((axis) => {
    const long = named(axis).filter(({ length }) => length > 1);
    return [...long.map((one) => [one]), ...(long.length > 1 ? [named(axis)] : [])];
  });
  const words = list === undefined ? undefined : wordsOf(file, delays, list);
  const fits = (group: Dimension[], i: number): boolean =>
    sizeOf(group) === delays.shape[i] &&
    (!words || words[i] === group[0].axis || words[i] === nameOf(group));
  const readings = delays.shape
    .reduce<Reading[]>(
      (begun, length, i) =>
        begun
          .flatMap((reading) => {
            if (length === 1) return [[...reading, []]];
            const free = groups.filter(
              (group) => !group.some((each) => reading.flat().includes(each)),
            );
            return free.filter((group) => fits(group, i)).map((group) => [...reading, group]);
          })
          .slice(0, 10_000),
      [[]],
    )
    .filter((reading) => words || isUsual(reading.flat(), gains));
  if (readings.length === 1) return laidOver(delays, gains, readings[0]);
  const what = `the delays ${delays.name} are ${shapeOf(delays)}`;
  if (readings.length === 0)
    throw file.error(
      words
        ? `${what}, which does not fit ${argument('delayAxes', list)} on the gains' ${gains.description}`
        : `${what}, which does not fit the gains' ${gains.description}; name their axes with ${argument('delayAxes')}`,
    );
  const offers = readings
    .slice(0, MOST_OFFERED)
    .map((reading) => argument('delayAxes', reading.map(nameOf).join()));
  throw file.error(
    `${what}, which fits the gains' ${gains.description} in ${readings.length} ways; say which with ${offers.join(' or ')}`,
  );
}

/** Unnamed axes come in the gains' order or as frames × users × paths, and each path has a delay of its own. */
function isUsual(chosen: readonly Dimension[], { dimensions }: AxisLayout): boolean {
  const rises = (places: number[]): boolean =>
    places.every((place, i) => place >= (places[i - 1] ?? 0));
  const long = chosen.filter(({ length }) => length > 1);
  const placeOf = (each: Dimension): number => dimensions.indexOf(each);
  const ranks = long.map(({ axis }) => ['frame', 'user', 'path'].indexOf(axis));
  return (
    dimensions.every((each) => each.axis !== 'path' || each.length === 1 || long.includes(each)) &&
    (rises(long.map(placeOf)) || rises(ranks))
  );
}

function wordsOf(file: InputFile, delays: Variable, list: string): string[] {
  const words = splitAxes(list).map((word) => {
    const [, name, number] = /^(.*?)(\d*)$/.exec(word)!;
    return axisNamed(name, 'delayAxes') + number;
  });
  // MATLAB drops axes of length 1 from the end of a shape, and gives a vector two.
  const enough = delays.shape.slice(words.length).every((length) => length === 1);
  if (words.length === delays.shape.length || (delays.firstAxisFastest && enough)) return words;
  throw file.error(
    `the delays ${delays.name} are ${shapeOf(delays)}, but ${argument('delayAxes')} names ${words.length} axes; write _ for one of length 1`,
  );
}
