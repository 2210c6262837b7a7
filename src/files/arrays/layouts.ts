// The gains and delays of paths, as other tools write them.
import { argument } from '../../argument-names.js';
import { InputError, oneOf } from '../../errors.js';
import { InputFile } from '../input-file.js';
import type { ReadOptions } from '../read-options.js';
import { type Axis, axisLayout, type AxisLayout } from './axes.js';
import { Catalogue, describeVariables, keyOf, shapeOf } from './catalogue.js';
import { laidOver } from './delay-axes.js';
import { stridesOf, type Variable } from './variable.js';

export const LAYOUTS = ['sionna', 'sionna-rt', 'quadriga'] as const;
export const SIDES = ['rx', 'tx'] as const;

type Side = (typeof SIDES)[number];
/** `rx` counts receivers, and `rx antenna` the antennas of each. */
type Role = 'frame' | 'path' | 'part' | 'user' | Side | `${Side} antenna`;

interface Tool {
  readonly gains: string;
  readonly delays: string;
  readonly roles: readonly Role[];
  /** Each form of the delays, as the places in `roles` of its axes. */
  readonly delayForms: readonly (readonly number[])[];
}

const LINK: Role[] = ['rx', 'rx antenna', 'tx', 'tx antenna', 'path', 'frame'];

const TOOLS: Record<(typeof LAYOUTS)[number], Tool> = {
  sionna: {
    gains: 'a',
    delays: 'tau',
    roles: ['frame', ...LINK],
    delayForms: [
      [0, 1, 3, 5],
      [0, 1, 2, 3, 4, 5],
    ],
  },
  'sionna-rt': {
    gains: 'a',
    delays: 'tau',
    roles: LINK,
    delayForms: [
      [0, 2, 4],
      [0, 1, 2, 3, 4],
    ],
  },
  quadriga: {
    gains: 'coeff',
    delays: 'delay',
    roles: ['rx antenna', 'tx antenna', 'path', 'frame'],
    delayForms: [
      [2, 3],
      [0, 1, 2, 3],
    ],
  },
};

/** The options, with the variables that their layout names. */
export async function withLayoutNames(
  catalogue: Catalogue,
  options: ReadOptions,
): Promise<ReadOptions> {
  const { layout, array } = options;
  oneOf('layout', layout, LAYOUTS);
  oneOf('array', array, SIDES);
  if (!layout && array) throw new InputError(`${argument('array')} needs ${argument('layout')}`);
  if (!layout) return options;
  const stray = (['axes', 'delayAxes'] as const).find((name) => options[name] !== undefined);
  if (stray)
    throw new InputError(`${argument('layout')} sets the axes, so it takes no ${argument(stray)}`);
  const { gains, delays } = TOOLS[layout];
  const variable = options.variable ?? (await onlyHolder(catalogue, gains, layout));
  return { ...options, variable, delays: options.delays ?? variable.replace(/[^./]*$/, delays) };
}

async function onlyHolder(catalogue: Catalogue, field: string, layout: string): Promise<string> {
  const all = await catalogue.all();
  const plain = all.map(({ name }) => name.replace(/[({]\d+[)}]|_(re|im)$/g, ''));
  const names = [...new Set(plain)].filter((name) => keyOf(name).split('.').at(-1) === field);
  if (names.length === 1) return names[0];
  throw catalogue.file.error(
    `${argument('layout', layout)} needs one array called ${field}, and it holds ${describeVariables(all)}; name the gains with ${argument('variable')}`,
  );
}

export interface ToolLayout {
  readonly gains: AxisLayout;
  readonly delays: AxisLayout;
  readonly note: string;
}

export function toolLayout(
  file: InputFile,
  gains: Variable,
  delays: Variable,
  options: ReadOptions,
): ToolLayout {
  const { layout } = options;
  const tool = TOOLS[layout!];
  // QuaDRiGa has a struct for each terminal, and the ray tracer may give the two parts as a pair.
  const [structs, pair] = [
    gains.shape.length - (gains.cellRank ?? gains.shape.length),
    !gains.complex && layout === 'sionna-rt' && gains.shape.length === 7,
  ];
  if (structs > Number(layout === 'quadriga'))
    throw file.error(
      `${gains.name} lies in ${gains.shape.slice(0, structs).join(' × ')} cells or structs; save those of one base station, with one for each terminal`,
    );
  const first: Role[] = structs > 0 ? ['user'] : pair ? ['part'] : [];
  // MATLAB drops axes of length 1 from the end of a shape, and quadriga-lib has none for the snapshots.
  const roles = [...first, ...tool.roles];
  const fewest = gains.firstAxisFastest ? 2 : roles.length - Number(layout === 'quadriga');
  if (gains.shape.length > roles.length || gains.shape.length < fewest)
    throw file.error(
      `${gains.name} is ${shapeOf(gains)}, but ${argument('layout', layout)} has the ${roles.length} axes ${roles.join(', ')}`,
    );
  const lengths = roles.map((_, i) => gains.shape[i] ?? 1);
  const side = options.array ?? largerSide(file, gains, (role) => lengths[roles.indexOf(role)]);
  const axisOf = (role: Role): Axis =>
    /^[rt]x/.test(role) ? (role.startsWith(side) ? 'antenna' : 'user') : (role as Axis);
  const own = axisLayout(
    file,
    { ...gains, shape: lengths, strides: stridesOf(gains) },
    roles.map(axisOf),
    true,
  );
  const forms = tool.delayForms.map((form) =>
    [...(structs > 0 ? [0] : []), ...form.map((place) => place + first.length)].map(
      (place) => own.dimensions[place],
    ),
  );
  const form = forms.find(
    (axes) =>
      axes.length >= delays.shape.length &&
      axes.every(({ length }, i) => length === (delays.shape[i] ?? 1)),
  );
  if (!form)
    throw file.error(
      `the delays ${delays.name} are ${shapeOf(delays)}, but those of ${gains.name} would be ${forms.map((axes) => axes.map(({ length }) => length).join(' × ')).join(' or ')}`,
    );
  return {
    gains: own,
    delays: laidOver(
      delays,
      own,
      form.map((one) => [one]),
    ),
    note: `the array is the ${side === 'rx' ? 'receiver' : 'transmitter'}`,
  };
}

function largerSide(file: InputFile, gains: Variable, lengthOf: (role: Role) => number): Side {
  const [rx, tx] = SIDES.map((side) => lengthOf(`${side} antenna`));
  if (rx !== tx) return rx > tx ? 'rx' : 'tx';
  throw file.error(
    `in ${gains.name}, receivers and transmitters both have ${rx} antennas; say which is the array with ${argument('array', 'rx')} or ${argument('array', 'tx')}`,
  );
}
