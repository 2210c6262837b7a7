// From a file's variables and the user's flags to a channel whose every frame can be used.
import { argument, isCalledFrom } from '../../argument-names.js';
import { InputError, messageOf } from '../../errors.js';
import { checkChannel } from '../../receiver/metrics.js';
import type { Scenario } from '../../scenario/types.js';
import { describeRanges, FrameRanges } from '../frame-ranges.js';
import type { InputFile } from '../input-file.js';
import { meanOf } from '../levels.js';
import type { ReadOptions } from '../read-options.js';
import { axisLayout, type AxisLayout, type AxisNames, delayLayout, parseAxes } from './axes.js';
import { Catalogue, shapeOf } from './catalogue.js';
import { ChannelReader } from './channel-reader.js';
import { chooseChannel, namedArray } from './choice.js';
import { Metadata, type StoredRange } from './metadata.js';
import { StoredChannel } from './stored-channel.js';
import type { Variable } from './variable.js';

export interface OpenChannel {
  readonly channel: StoredChannel;
  /** The receiver's estimate of H, in our own export. */
  readonly estimate?: StoredChannel;
  readonly lengths: AxisLayout['lengths'];
  readonly metadata: Metadata;
  /** As `Metadata.scenario` gives it. */
  readonly exported: Scenario | null | undefined;
  /** The frames that can be used. */
  readonly ranges: FrameRanges<StoredRange>;
  /** Their indices are those that the file gives. */
  readonly indexed: boolean;
  /** The mean ‖h‖², and what it was before any scaling. */
  readonly meanPower: number;
  readonly storedPower: number;
  /** Only if it has paths. */
  readonly maxDelaySeconds?: number;
  readonly notes: string[];
}

export async function openChannel(
  file: InputFile,
  variables: readonly Variable[],
  given: ReadOptions,
  warn: (line: string) => void,
): Promise<OpenChannel> {
  const catalogue = new Catalogue(file, variables);
  const options = withOwnPaths(variables, given);
  const withDelays = options.delays !== undefined;
  let axes: AxisNames | undefined =
    options.axes === undefined ? undefined : parseAxes(options.axes, withDelays);
  const partAxis = axes?.includes('part') ?? false;
  const variable = await chooseChannel(file, catalogue, { ...options, partAxis, warn });
  const metadata = new Metadata(
    file,
    variables.filter(({ name }) => name !== variable.name),
  );
  const exported = ['H', 'path_gains'].includes(variable.name)
    ? await metadata.scenario()
    : undefined;
  // MATLAB saves our export without its last axes, if they have one user or one path.
  if (exported !== undefined && variable.firstAxisFastest) {
    if (withDelays) axes ??= ['frame', 'antenna', 'user', 'path'];
    else if (variable.shape.length === 2 && metadata.entries('sinr_mrc') === variable.shape[0])
      axes ??= ['frame', 'antenna', 'user'];
  }
  const layout = axisLayout(file, variable, axes, withDelays);
  const { lengths } = layout;
  const { antenna: antennas, user: users } = lengths;
  const reading = `${variable.name}, ${variable.description}, as ${layout.description}`;
  try {
    checkChannel({
      subcarriers: lengths.subcarrier * lengths.path,
      antennas,
      users,
      noiseVariance: 1,
    });
  } catch (error) {
    const problem = withDelays
      ? messageOf(error).replace('subcarriers', 'paths')
      : messageOf(error);
    throw file.error(`reading ${reading}: ${problem}; ${argument('axes')} gives another order`);
  }
  const notes = [
    reading +
      (users > antennas && !options.axes
        ? `; there are more users than antennas, so check whether it needs ${argument('axes')}`
        : ''),
  ];
  const gains = { name: variable.name, reader: new ChannelReader(await variable.open(), layout) };
  const delays = withDelays
    ? await openDelays(file, await namedArray(file, catalogue, options.delays!), layout, notes)
    : undefined;
  const channel = new StoredChannel(lengths, gains, delays);

  const own = exported === undefined ? undefined : await metadata.ranges(lengths.frame);
  const stored = own?.all ?? [{ first: 0, end: lengths.frame, position: 0 }];
  const { ranges, powers, maxDelaySeconds } = soundFrames(file, channel, stored, options, warn);
  if (!variable.complex && !partAxis) {
    warn(
      `${variable.name} has real numbers only. If an axis has the real and imaginary parts, name it part in ${argument('axes')}; ` +
        `if another variable has the imaginary ones, name that with ${argument('imaginary')}`,
    );
  }
  if (options.normalize) notes.push(normalize(file, channel.scales, powers, options.normalize));
  const meanPower = meanOf(powers.map((power, user) => power * channel.scales[user] ** 2));
  const estimated =
    exported !== undefined && !withDelays && metadata.entries('H_est') !== undefined;
  const estimate = estimated
    ? await openEstimate(file, await namedArray(file, catalogue, 'H_est'), variable, axes)
    : undefined;
  estimate?.scales.set(channel.scales);
  return {
    channel,
    estimate,
    lengths,
    metadata,
    exported,
    ranges,
    indexed: own !== undefined,
    meanPower,
    storedPower: meanOf(powers),
    notes,
    ...(withDelays && { maxDelaySeconds }),
  };
}

/** Our own export names its paths, and a waveform takes them in place of H. */
function withOwnPaths(variables: readonly Variable[], options: ReadOptions): ReadOptions {
  const has = (name: string): boolean => variables.some((variable) => variable.name === name);
  const plain =
    (options.variable ?? options.axes ?? options.imaginary ?? options.delays) === undefined;
  const chosen =
    options.variable === 'path_gains' ||
    (options.forWaveform && plain && has('path_gains') && has('scenario'));
  return chosen && has('path_delays')
    ? { ...options, variable: 'path_gains', delays: options.delays ?? 'path_delays' }
    : options;
}

async function openEstimate(
  file: InputFile,
  variable: Variable,
  channel: Variable,
  axes: AxisNames | undefined,
): Promise<StoredChannel> {
  if (shapeOf(variable) !== shapeOf(channel))
    throw file.error(
      `H is ${shapeOf(channel)}, but its estimate H_est is ${shapeOf(variable)}; cut both alike, or save H alone, for receivers that know it`,
    );
  const layout = axisLayout(file, variable, axes, false);
  const reader = new ChannelReader(await variable.open(), layout);
  return new StoredChannel(layout.lengths, { name: variable.name, reader });
}

async function openDelays(
  file: InputFile,
  variable: Variable,
  gains: AxisLayout,
  notes: string[],
): Promise<{ name: string; reader: ChannelReader }> {
  if (variable.complex)
    throw file.error(`the delays ${variable.name} are ${variable.description}, and must be real`);
  const layout = delayLayout(file, variable, gains);
  notes.push(
    `the delays are ${variable.name}, as ${layout.description}; H is the sum of the paths at the carrier`,
  );
  return { name: variable.name, reader: new ChannelReader(await variable.open(), layout) };
}

/** Reads the whole array once. A bad frame stops the job before it has begun, unless it is not asked for. */
function soundFrames(
  file: InputFile,
  channel: StoredChannel,
  stored: readonly StoredRange[],
  { from = 0, frames = Infinity, forWaveform, normalize }: ReadOptions,
  warn: (line: string) => void,
): { ranges: FrameRanges<StoredRange>; powers: Float64Array; maxDelaySeconds: number } {
  const begin = stored.reduce(
    (count, { first, end }) => count + Math.max(0, Math.min(end, from) - first),
    0,
  );
  const stop = begin + (forWaveform ? 1 : frames);
  const [ranges, lost] = [new FrameRanges<StoredRange>(), new FrameRanges()];
  let [stretch, next] = [0, 0];
  /** Keeps the frames from `next` up to a position, and gives that position's index. */
  const keepUpTo = (limit: number): number => {
    for (; stretch < stored.length; stretch++) {
      const { first, end, position } = stored[stretch];
      const last = Math.min(limit, position + end - first);
      if (next < last)
        ranges.add({
          first: first + next - position,
          end: first + last - position,
          position: next,
        });
      next = last;
      if (limit < position + end - first) return first + limit - position;
    }
    return NaN;
  };
  const survey = channel.survey(Boolean(normalize), (position, problem) => {
    const index = keepUpTo(position);
    next++;
    if (position < begin || position >= stop)
      return void lost.add({ first: index, end: index + 1 });
    // Of the commands and Python's functions, only `convert` has both options.
    const library = isCalledFrom('typescript');
    const way = (name: string, value: number): string =>
      library ? argument(name, value) : `--${name} ${value}`;
    const ways = [
      position > begin && way('frames', position - begin),
      index + 1 < stored.at(-1)!.end && way('from', index + 1),
    ].filter(Boolean);
    const advice = `, or leave that frame out${library ? '' : ': "xlchan convert" does so'} with ${ways.join(', or with ')}`;
    throw file.error(problem(index) + (ways.length > 0 ? advice : ''));
  });
  keepUpTo(Infinity);
  if (ranges.all.length === 0) throw file.error('every frame holds a number that cannot be used');
  if (lost.all.length > 0)
    warn(`frames with numbers that cannot be used are left out: ${describeRanges(lost.merged())}`);
  return { ranges, ...survey };
}

/** Sets the scales, and says what they are. A user who is never heard stays so. */
function normalize(
  file: InputFile,
  scales: Float64Array,
  powers: Float64Array,
  how: true | 'users',
): string {
  if (how !== true && how !== 'users')
    throw new InputError(`normalize must be true or "users", not ${String(how)}`);
  const mean = meanOf(powers);
  if (mean === 0) throw file.error('every entry of H is 0, so it cannot be normalised');
  scales.set(powers.map((power) => 1 / Math.sqrt(how === true ? mean : power || 1)));
  const [least, most] = [Math.min(...scales), Math.max(...scales)].map((scale) =>
    (20 * Math.log10(scale)).toFixed(1),
  );
  return how === true
    ? `scaled by ${least} dB, to a mean ‖h‖² of 1`
    : `each user is scaled to a mean ‖h‖² of 1, by ${least} to ${most} dB`;
}
