// Checks a waveform's options against its channel, once, and works out all that follows from them.
import { distinct, InputError } from '../../errors.js';
import { fromDecibels } from '../../exponentiation.js';
import { RandomKey } from '../../models/random-key.js';
import { drawForUser } from '../../models/random.js';
import { modelOf } from '../../models/registry.js';
import { LIMITS } from '../../scenario/limits.js';
import type { Scenario } from '../../scenario/types.js';
import { seedOf } from '../link/settings.js';
import { FILTER_LATENCY } from './delay-filter.js';
import { type BETWEEN, checkOptions, type WaveformOptions } from './types.js';

/** What a waveform needs to know of its channel. */
export interface WaveformChannel {
  readonly scenario?: Scenario;
  /** Replaces the scenario's. Null leaves no offsets. */
  readonly radio?: Scenario['radio'] | null;
  readonly antennas: number;
  readonly users: number;
  /** The ports of a terminal share its radio. */
  readonly portsPerUser?: number;
  readonly noiseVariance: number;
  readonly stepSeconds: number;
  readonly evolving: boolean;
  readonly maxDelaySeconds?: number;
  readonly estimated?: boolean;
}

export interface InputShape {
  readonly ports: number;
  readonly length: number;
  /** What messages call it. */
  readonly name?: string;
}

export interface BetweenFrames {
  readonly between: (typeof BETWEEN)[number];
  /** The instants in each frame at which the paths are taken. */
  readonly knotsPerFrame: number;
}

/** Plain data, so that another thread can have it. */
export type WaveformSettings = PortSettings & BetweenFrames;

export interface PortSettings extends Pick<WaveformOptions, 'sampleRate' | 'beams'> {
  readonly downlink: boolean;
  readonly seed: number;
  /** The frame at which sample 0 lies, and its time. */
  readonly from: number;
  readonly startSeconds: number;
  readonly samplesPerFrame: number;
  /** 0 without noise. It is the channel's, times the power that counts as 1. */
  readonly noiseVariance: number;
  /** That power in dB, once it is known, if the options speak of it. */
  readonly level?: number;
  readonly users: readonly number[];
  /** The antennas in use. */
  readonly antennas: readonly number[];
  /** For each row on the array's side, its antennas, or with beams its places in `users`. */
  readonly ports: readonly (readonly number[])[];
  readonly inputs: number;
  readonly outputs: number;
  /** For each of `users`. */
  readonly carrierOffsetsHz: readonly number[];
  readonly timingOffsetsSeconds: readonly number[];
  /** An output sample needs the input this far after it, and at most `history` before it. */
  readonly latency: number;
  readonly history: number;
}

const upTo = (count: number): number[] => [...Array(count).keys()];

export function portSettings(
  options: WaveformOptions,
  channel: WaveformChannel,
  from: number,
  input: InputShape,
): PortSettings {
  const { sampleRate, downlink = false, beams, seed = seedOf(channel) } = options;
  const { scenario, stepSeconds } = channel;
  checkOptions({ ...options, seed });
  if (beams && channel.estimated && !scenario?.csi)
    throw new InputError(
      'beams are made from the estimate of H, which needs the scenario that this file has lost; use the file as xlchan first wrote it, or H alone',
    );
  const rows = rowsOf(options, channel, input);
  const { radio = scenario?.radio } = channel;
  const offsets = offsetsOf(
    radio ?? undefined,
    seed,
    rows.users.map((user) => Math.floor(user / (channel.portsPerUser ?? 1))),
    sampleRate,
  );
  const longest =
    sampleRate *
    (Math.max(
      (scenario && modelOf(scenario).maxDelaySeconds?.(scenario)) ?? 0,
      channel.maxDelaySeconds ?? 0,
    ) +
      Math.max(...offsets.timingOffsetsSeconds));
  const latency = longest > 0 ? FILTER_LATENCY : 0;
  const history = Math.min(Math.ceil(longest), LIMITS.delaySamples) + latency;
  if (input.ports * history > LIMITS.blockEntries) {
    throw new InputError(
      `${input.ports} inputs with delays of up to ${history} samples need ${input.ports * history} samples kept, and the limit is ${LIMITS.blockEntries}`,
    );
  }
  const settings: PortSettings = {
    ...rows,
    ...offsets,
    sampleRate,
    downlink,
    beams,
    seed,
    from,
    startSeconds: from * stepSeconds,
    samplesPerFrame: sampleRate * stepSeconds,
    noiseVariance: options.noise === false ? 0 : channel.noiseVariance,
    inputs: input.ports,
    outputs: downlink ? rows.users.length : rows.ports.length,
    latency,
    history,
  };
  return typeof options.level === 'number' ? atLevel(settings, options.level) : settings;
}

/** The settings with an input power of `level` dB counting as 1. */
export function atLevel<T extends PortSettings>(settings: T, level: number): T {
  return { ...settings, level, noiseVariance: settings.noiseVariance * fromDecibels(level) };
}

function rowsOf(
  options: WaveformOptions,
  channel: WaveformChannel,
  input: InputShape,
): Pick<WaveformSettings, 'users' | 'antennas' | 'ports'> {
  const { downlink, beams } = options;
  const joined = options.ports?.length ? options.ports : undefined;
  const listed = {
    user: distinct('user', options.users ?? [], channel.users),
    antenna: distinct('antenna', options.antennas ?? [], channel.antennas),
  };
  const inputRow = !downlink ? 'user' : joined ? 'port' : beams ? 'user' : 'antenna';
  if (inputRow === 'port') checkRows(input, 'port', joined!.length, true);
  else {
    const list = listed[inputRow];
    checkRows(input, inputRow, list?.size ?? channel[`${inputRow}s`], list !== undefined);
  }
  const chosen = (what: 'user' | 'antenna'): number[] => [
    ...(listed[what] ?? upTo(what === inputRow ? input.ports : channel[`${what}s`])),
  ];
  const [users, antennas] = [chosen('user'), chosen('antenna')];
  const members = beams ? upTo(users.length) : antennas;
  if (!joined) return { users, antennas, ports: members.map((one) => [one]) };

  const [what, allowed] = beams ? (['user', users] as const) : (['antenna', antennas] as const);
  const places = new Map(allowed.map((id, place) => [id, members[place]]));
  if (joined.some((port) => port.length === 0)) throw new InputError(`a port lists no ${what}`);
  distinct(what, joined.flat(), channel[`${what}s`]);
  const placeOf = (id: number): number => {
    if (places.has(id)) return places.get(id)!;
    throw new InputError(`a port lists ${what} ${id}, which is not among the chosen ${what}s`);
  };
  return { users, antennas, ports: joined.map((port) => port.map(placeOf)) };
}

/** The input must have `count` rows if they are `listed`, and else at most that many. */
function checkRows(
  { ports, length, name = 'the input' }: InputShape,
  what: string,
  count: number,
  listed: boolean,
): void {
  const fits = (rows: number): boolean => (listed ? rows === count : rows >= 1 && rows <= count);
  if (fits(ports)) return;
  const things = `${count} ${what}${count === 1 ? '' : 's'}`;
  const wanted = listed
    ? `${things} ${count === 1 ? 'is' : 'are'} listed`
    : `the channel has ${things}`;
  const advice = fits(length) ? '; it looks transposed, since it must be ports × samples' : '';
  throw new InputError(
    `${name} has ${ports} ${ports === 1 ? 'row' : 'rows'} of ${length} samples, and ${wanted}${advice}`,
  );
}

function offsetsOf(
  radio: Scenario['radio'],
  seed: number,
  users: readonly number[],
  sampleRate: number,
): Pick<WaveformSettings, 'carrierOffsetsHz' | 'timingOffsetsSeconds'> {
  const drawn = (key: keyof NonNullable<typeof radio>, user: number): number =>
    radio ? drawForUser(radio[key], user, RandomKey.of(seed), `/radio/${key}`) : 0;
  return {
    carrierOffsetsHz: users.map((user) => {
      const offset = drawn('carrierOffsetHz', user);
      if (Math.abs(offset) < sampleRate / 2) return offset;
      throw new InputError(
        `radio.carrierOffsetHz is ${offset} for user ${user}, which ${sampleRate} samples/s cannot show; it must be under half the sample rate`,
      );
    }),
    timingOffsetsSeconds: users.map((user) => {
      const offset = Math.max(0, drawn('timingOffsetSeconds', user));
      checkDelay(offset * sampleRate, () => `radio.timingOffsetSeconds of user ${user}`);
      return offset;
    }),
  };
}

export function checkDelay(samples: number, what: () => string): void {
  if (samples <= LIMITS.delaySamples) return;
  throw new InputError(
    `${what()} is a delay of ${Math.ceil(samples)} samples, and the limit is ${LIMITS.delaySamples}; use shorter delays or a lower sample rate`,
  );
}
