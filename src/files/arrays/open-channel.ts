// From a file's arrays to a channel whose every frame can be used.
import { argument } from '../../argument-names.js';
import { InputError } from '../../errors.js';
import type { Scenario } from '../../scenario/types.js';
import type { Warn } from '../../warnings.js';
import { describeRanges, FrameRanges } from '../frame-ranges.js';
import type { InputFile } from '../input-file.js';
import { meanOf } from '../levels.js';
import type { ReadOptions } from '../read-options.js';
import type { Arranged, Arrangement } from './arrangement.js';
import type { AxisLayout } from './axes.js';
import { ChannelReader } from './channel-reader.js';
import { Metadata, type StoredRange } from './metadata.js';
import { type NamedReader, StoredChannel } from './stored-channel.js';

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
  { gains, delays, estimate, metadata, exported, notes }: Arrangement,
  options: ReadOptions,
  warn: Warn,
): Promise<OpenChannel> {
  const { lengths } = gains.layout;
  const channel = new StoredChannel(
    lengths,
    await readerOf(gains),
    delays && (await readerOf(delays)),
  );
  const own = exported === undefined ? undefined : await metadata.ranges(lengths.frame);
  const stored = own?.all ?? [{ first: 0, end: lengths.frame, position: 0 }];
  const { ranges, powers, maxDelaySeconds } = soundFrames(file, channel, stored, options, warn);
  if (!gains.variable.complex && lengths.part === 1) {
    warn(
      `${gains.variable.name} has real numbers only. If an axis has the real and imaginary parts, name it part in ${argument('axes')}; ` +
        `if another variable has the imaginary ones, name that with ${argument('imaginary')}`,
    );
  }
  if (channel.shiftSeconds > 0)
    warn(
      `some delays are negative, so all are made later by ${Number(channel.shiftSeconds.toPrecision(4))} s`,
    );
  if (options.normalize) notes.push(normalize(file, channel.scales, powers, options.normalize));
  const known = estimate && new StoredChannel(lengths, await readerOf(estimate));
  known?.scales.set(channel.scales);
  return {
    channel,
    estimate: known,
    lengths,
    metadata,
    exported,
    ranges,
    indexed: own !== undefined,
    meanPower: meanOf(powers.map((power, user) => power * channel.scales[user] ** 2)),
    storedPower: meanOf(powers),
    notes,
    ...(delays && { maxDelaySeconds }),
  };
}

async function readerOf({ variable, layout }: Arranged): Promise<NamedReader> {
  return { name: variable.name, reader: new ChannelReader(await variable.open(), layout) };
}

/** Reads the whole array once. A bad frame stops the job before it has begun, unless it is not asked for. */
function soundFrames(
  file: InputFile,
  channel: StoredChannel,
  stored: readonly StoredRange[],
  { from = 0, frames = Infinity, forWaveform, normalize, skipMissing }: ReadOptions,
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
  const survey = channel.survey(Boolean(normalize), (position, problem, missing) => {
    const index = keepUpTo(position);
    next++;
    if ((missing && skipMissing) || position < begin || position >= stop)
      return void lost.add({ first: index, end: index + 1 });
    const advice = `, or leave out every frame with a NaN by ${argument('skipMissing')}`;
    throw file.error(problem(index) + (missing ? advice : ''));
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
