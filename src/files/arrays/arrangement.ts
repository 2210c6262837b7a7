// From a file's variables and the user's options to the arrays of a channel, each with its axes.
import { argument } from '../../argument-names.js';
import { InputError, messageOf } from '../../errors.js';
import { checkChannel } from '../../receiver/metrics.js';
import type { Scenario } from '../../scenario/keys.js';
import type { Warn } from '../../warnings.js';
import { startOf } from '../array-files.js';
import { InputFile } from '../input-file.js';
import type { ReadOptions } from '../read-options.js';
import { axisLayout, type AxisLayout, type AxisNames, parseAxes, usualAxes } from './axes.js';
import { Catalogue, shapeOf } from './catalogue.js';
import { chooseChannel, namedArray } from './choice.js';
import { delayLayout } from './delay-axes.js';
import { toolLayout, withLayoutNames } from './layouts.js';
import { Metadata } from './metadata.js';
import { numberedArrays } from './numbered.js';
import { Unpacker } from './unpacker.js';
import { stridesOf, type Variable } from './variable.js';

export interface Arranged {
  readonly variable: Variable;
  readonly layout: AxisLayout;
}

export interface Arrangement {
  readonly gains: Arranged;
  readonly delays?: Arranged;
  /** The receiver's estimate of H, in our own export. */
  readonly estimate?: Arranged;
  readonly metadata: Metadata;
  /** As `Metadata.scenario` gives it. */
  readonly exported: Scenario | null | undefined;
  readonly notes: string[];
}

export async function arrange(
  file: InputFile,
  unpacker: Unpacker,
  variables: readonly Variable[],
  given: ReadOptions,
  warn: Warn,
): Promise<Arrangement> {
  const catalogue = new Catalogue(file, variables);
  const options = await withLayoutNames(catalogue, withOwnPaths(variables, given));
  const withDelays = options.delays !== undefined;
  if (options.delayAxes !== undefined && !withDelays)
    throw new InputError(`${argument('delayAxes')} needs ${argument('delays')}`);
  const axes = options.axes === undefined ? undefined : parseAxes(options.axes, withDelays);
  catalogue.add(await numberedArrays(catalogue, unpacker, options, warn));
  const partAxis = axes?.includes('part') ?? false;
  const variable = await chooseChannel(file, catalogue, { ...options, partAxis, warn });
  const metadata = new Metadata(
    file,
    variables.filter(({ name }) => name !== variable.name),
  );
  const exported = ['H', 'path_gains'].includes(variable.name)
    ? await metadata.scenario()
    : undefined;
  const delays = withDelays ? await namedArray(file, catalogue, options.delays!) : undefined;
  if (delays?.complex)
    throw file.error(`the delays ${delays.name} are ${delays.description}, and must be real`);

  const tool = options.layout && toolLayout(file, variable, delays!, options);
  const order = (): AxisNames | undefined =>
    exported === undefined
      ? foreignAxes(file, variable, withDelays)
      : ownAxes(variable, metadata, withDelays);
  const gains = {
    variable,
    layout: tool?.gains ?? axisLayout(file, variable, axes ?? order(), withDelays),
  };
  const notes = [checkedReading(file, gains, !axes && !tool), ...(tool ? [tool.note] : [])];
  const arranged = { gains, metadata, exported, notes };
  if (delays) {
    const layout = tool?.delays ?? delayLayout(file, delays, gains.layout, options.delayAxes);
    notes.push(
      `the delays are ${delays.name}, as ${layout.description}; H is the sum of the paths at the carrier`,
    );
    for (const each of [gains, { variable: delays, layout }]) checkPadding(file, each);
    return { ...arranged, delays: { variable: delays, layout } };
  }
  if (exported === undefined || metadata.entries('H_est') === undefined) return arranged;
  const estimate = await namedArray(file, catalogue, 'H_est');
  if (shapeOf(estimate) !== shapeOf(variable))
    throw file.error(
      `H is ${shapeOf(variable)}, but its estimate H_est is ${shapeOf(estimate)}; cut both alike, or save H alone, for receivers that know it`,
    );
  return {
    ...arranged,
    estimate: { variable: estimate, layout: axisLayout(file, estimate, axes ?? order(), false) },
  };
}

/** Our own export names its paths, and a waveform takes them in place of H. */
function withOwnPaths(variables: readonly Variable[], options: ReadOptions): ReadOptions {
  const has = (name: string): boolean => variables.some((variable) => variable.name === name);
  const { variable, axes, imaginary, delays, layout, delayAxes } = options;
  const plain = (variable ?? axes ?? imaginary ?? delays ?? layout) === undefined;
  const chosen =
    variable === 'path_gains' ||
    (options.forWaveform && plain && has('path_gains') && has('scenario'));
  if (!chosen || !has('path_delays') || (delays ?? 'path_delays') !== 'path_delays') return options;
  const usual = axes === undefined && has('scenario') ? 'frame,user,path' : undefined;
  return {
    ...options,
    variable: 'path_gains',
    delays: 'path_delays',
    delayAxes: delayAxes ?? usual,
  };
}

/** MATLAB saves our export without its last axes, if they have one user or one path. */
function ownAxes(
  variable: Variable,
  metadata: Metadata,
  withDelays: boolean,
): AxisNames | undefined {
  if (!variable.firstAxisFastest) return undefined;
  if (withDelays) return ['frame', 'antenna', 'user', 'path'];
  const oneUser = variable.shape.length === 2 && metadata.entries('sinr_mrc') === variable.shape[0];
  return oneUser ? ['frame', 'antenna', 'user'] : undefined;
}

/** NumPy's users put the frames first, as we do. MATLAB's put them first or last. */
function foreignAxes(file: InputFile, variable: Variable, withDelays: boolean): undefined {
  const { name, shape, firstAxisFastest, cellRank = shape.length } = variable;
  const ours = usualAxes(shape.length, withDelays);
  if (!ours || !firstAxisFastest || cellRank < 3 || /^(\x93NUMPY|PK)/.test(startOf(file))) return;
  const others: AxisNames =
    ours[0] === 'frame'
      ? [
          'antenna',
          'user',
          ...ours.filter((axis) => !['antenna', 'user'].includes(axis)).toReversed(),
        ]
      : ['user', 'antenna', 'path'];
  const offers = [others, ours].map(
    (axes) =>
      `${argument('axes', axes.join())} for ${axisLayout(file, variable, axes, withDelays).description}`,
  );
  throw file.error(
    `${name} is ${shapeOf(variable)}, and the file does not say what its axes are; give ${offers.join(', or ')}`,
  );
}

/** Says how the array is read, unless that is past a limit. */
function checkedReading(file: InputFile, { variable, layout }: Arranged, assumed: boolean): string {
  const { subcarrier, path, antenna: antennas, user: users } = layout.lengths;
  const reading = `${variable.name}, ${variable.description}, as ${layout.description}`;
  try {
    checkChannel({ subcarriers: subcarrier * path, antennas, users, noiseVariance: 1 });
  } catch (error) {
    const problem = path > 1 ? messageOf(error).replace('subcarriers', 'paths') : messageOf(error);
    throw file.error(`reading ${reading}: ${problem}; ${argument('axes')} gives another order`);
  }
  if (!assumed || users <= antennas) return reading;
  return `${reading}; there are more users than antennas, so check whether it needs ${argument('axes')}`;
}

function checkPadding(file: InputFile, { variable, layout }: Arranged): void {
  const { name, paddedAxis } = variable;
  if (paddedAxis === undefined) return;
  const stride = stridesOf(variable)[paddedAxis];
  if (
    layout.dimensions.some(
      (each) => each.axis === 'path' && each.length > 1 && each.stride === stride,
    )
  )
    return;
  throw file.error(
    `the arrays of ${name} differ in length along axis ${paddedAxis + 1}, and only their numbers of paths may differ`,
  );
}
