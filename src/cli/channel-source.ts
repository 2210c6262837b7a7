// The channel of a command that takes either a scenario or a file of frames.
import { statSync } from 'node:fs';
import { argument } from '../argument-names.js';
import { InputError } from '../errors.js';
import { holdsArrays, startOf } from '../files/array-files.js';
import { describeRanges, FrameRanges } from '../files/frame-ranges.js';
import { InputFile } from '../files/input-file.js';
import { ARRAY_OPTIONS } from '../files/read-options.js';
import { loadScenario, type ScenarioSource } from '../scenario/load.js';
import { PRESETS } from '../scenario/presets.js';
import { frameOf } from '../signal/waveform/frame-clock.js';
import type { InputShape } from '../signal/waveform/settings.js';
import type { WaveformOptions } from '../signal/waveform/types.js';
import type { WaveformSource } from '../stream/between-frames.js';
import { missingFrame } from '../stream/knots.js';
import { liveSource } from '../stream/live-source.js';
import { Waveform } from '../stream/waveform.js';
import { type InputFlags, openAndDescribe } from './flags/input-flags.js';
import { overridesFrom, type ScenarioFlags, scenarioFrom } from './flags/options.js';

export interface ChannelSource extends WaveformSource {
  /** The frames that it has. */
  readonly ranges: FrameRanges;
  close(): void;
}

const FRAME_FILE = /\.(mcap|np[yz]|mat|h5|hdf5|nc)$/i;

function holdsFrames(name: string): boolean {
  if (PRESETS.has(name.toLowerCase())) return false;
  if (FRAME_FILE.test(name)) return true;
  try {
    if (!statSync(name).isFile()) return false;
    const file = new InputFile(name);
    const known = startOf(file).startsWith('\x89MCAP') || holdsArrays(file);
    file.close();
    return known;
  } catch {
    // Reading it as a scenario gives the cause.
    return false;
  }
}

function titleOf(name: ScenarioSource): string {
  return typeof name === 'string' ? name : 'the source';
}

export async function channelSource(
  name: ScenarioSource,
  flags: InputFlags & ScenarioFlags & Pick<WaveformOptions, 'beams'>,
): Promise<ChannelSource> {
  if (typeof name === 'string' && holdsFrames(name)) return storedChannel(name, flags);
  const stray = [...ARRAY_OPTIONS, 'normalize', 'step'].find((flag) => flag in flags);
  if (stray)
    throw new InputError(
      `${argument(stray)} describes H in a file, and ${titleOf(name)} is read as a scenario`,
    );
  const use = flags.beams ? 'beams' : 'waveform';
  const source = liveSource(scenarioFrom(name, flags, use, { snrDb: flags.snrDb }));
  const ranges = new FrameRanges();
  ranges.add({ first: source.range[0], end: source.range[1] });
  return { ...source, ranges, close: () => undefined };
}

async function storedChannel(
  path: string,
  flags: InputFlags & ScenarioFlags,
): Promise<ChannelSource> {
  const overrides = overridesFrom({ set: flags.set });
  const stray = Object.keys(overrides).find((key) => !/^radio(\.|$)/.test(key));
  if (stray)
    throw new InputError(
      `${argument('set')} ${stray} cannot change the frames that ${path} holds; only the keys of radio can be set, and ${argument('snrDb')} sets the noise`,
    );
  const source = await openAndDescribe(path, { ...flags, forWaveform: true });
  try {
    source.check();
    const { info, range, ranges } = source;
    const radios = {
      users: { count: info.users / info.portsPerUser },
      array: { elements: 1 },
      radio: info.scenario?.radio,
    };
    return {
      info: flags.set ? { ...info, radio: loadScenario(radios, overrides).radio ?? null } : info,
      range,
      ranges,
      pathReader: (userIds) => source.pathReader(userIds),
      scenarioCheck: (userIds) => source.scenarioCheck!(userIds),
      close: () => source.close(),
    };
  } catch (error) {
    source.close();
    throw error;
  }
}

/** Refuses now a signal that would meet a frame that the source lacks. */
export function waveformFor(
  name: ScenarioSource,
  source: ChannelSource,
  input: Required<InputShape>,
  options: WaveformOptions & { readonly from?: number },
): Waveform {
  const ranges = source.ranges.merged();
  const { from = ranges[0].first } = options;
  const range = ranges.find(({ first, end }) => first <= from && from < end);
  if (!range)
    throw new InputError(
      `${titleOf(name)} has frames ${describeRanges(ranges)}, and not frame ${from}`,
    );
  const waveform = new Waveform(source, options, from, input);
  if (frameOf(waveform.settings, input.length - 1) >= range.end) {
    const { message } = missingFrame(waveform.settings, range.end);
    const advice = source.info.scenario
      ? ''
      : `; ${argument('stepSeconds')} sets how long the frames of an array last`;
    throw new InputError(
      `${titleOf(name)}: ${message}, and ${input.name} has ${input.length}${advice}`,
    );
  }
  return waveform;
}
