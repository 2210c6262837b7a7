// The work on samples that clients ask for. A job is plain data and a pure function, so any thread can do it.
import { firstNonFinite } from '../../receiver/finite.js';
import { Recent } from '../../recent.js';
import { applyNarrowband, linkBlock, type NarrowbandOptions } from '../../signal/link/block.js';
import {
  type BuiltInErrorCounts,
  countAnswerErrors,
  countBuiltInErrors,
  type Counts,
} from '../../signal/link/scoring.js';
import type { Answer, IndexedChannel, LinkBlock, LinkSettings } from '../../signal/link/types.js';
import { Propagator, type Segment } from '../../signal/waveform/propagator.js';
import { planOf } from '../../signal/waveform/route-cost.js';
import type { WaveformSettings } from '../../signal/waveform/settings.js';
import type { SampleBlock } from '../../signal/waveform/types.js';

interface BlockInput {
  readonly channel: IndexedChannel;
  readonly settings: LinkSettings;
  readonly userIds?: readonly number[];
}

interface Inputs {
  block: BlockInput;
  /** `builtIn` is given if it is known already. */
  score: BlockInput & { answer: Answer; builtIn?: BuiltInErrorCounts };
  transmit: { channel: IndexedChannel; x: Float32Array; options: NarrowbandOptions };
  /** `signal` is a number that no other signal in this process has. */
  segment: { signal: number; settings: WaveformSettings; segment: Segment };
}

export interface JobResults {
  block: LinkBlock;
  score: { builtIn: BuiltInErrorCounts; submitted: Counts };
  transmit: { y: Float32Array; finite: boolean };
  segment: SampleBlock;
}

export type JobKind = keyof Inputs;

export type Job<K extends JobKind = JobKind> = { [P in K]: { kind: P; input: Inputs[P] } }[K];

/** Rough times in nanoseconds. They only decide where a job runs. */
const NS = { product: 0.4, received: 15, sent: 60, decided: 250, subcarrier: 30_000 };

function narrowbandNs(channel: IndexedChannel, samples: number, listening?: number): number {
  const { subcarriers, antennas, users } = channel;
  const perSample = (listening ?? antennas) * (users * NS.product + NS.received) + users * NS.sent;
  return subcarriers * (NS.subcarrier + samples * perSample) + channel.H.length;
}

function blockNs({ channel, settings }: BlockInput): number {
  return narrowbandNs(channel, settings.symbols + settings.pilots);
}

/** A propagator keeps what it made of the knots that it met last. */
const propagators = new Recent<number, Propagator>(8);

/** Frees what this thread keeps for a signal. */
export function forgetSignal(signal: number): void {
  propagators.delete(signal);
}

const JOBS: {
  [K in JobKind]: { ns(input: Inputs[K]): number; run(input: Inputs[K]): JobResults[K] };
} = {
  block: {
    ns: blockNs,
    run: ({ channel, settings, userIds }) => linkBlock(channel, settings, userIds),
  },
  score: {
    ns(input) {
      const { subcarriers, antennas, users } = input.channel;
      const decisions = subcarriers * (NS.subcarrier + users * input.settings.symbols * NS.decided);
      const combiners = 4 * subcarriers * users ** 2 * (antennas + users) * NS.product;
      return decisions + (input.builtIn ? 0 : 4 * blockNs(input) + combiners);
    },
    run: ({ channel, settings, userIds, answer, builtIn }) => ({
      builtIn: builtIn ?? countBuiltInErrors(channel, settings, userIds),
      submitted: countAnswerErrors(channel, settings, answer, userIds),
    }),
  },
  transmit: {
    ns: ({ channel, x, options }) =>
      narrowbandNs(
        channel,
        x.length / (2 * channel.subcarriers * channel.users),
        options.antennas?.length,
      ),
    run({ channel, x, options }) {
      const y = applyNarrowband(channel, x, options);
      return { y, finite: firstNonFinite(y) < 0 };
    },
  },
  segment: {
    ns: ({ settings, segment }) =>
      planOf(settings, segment).ns +
      segment.length * (settings.outputs * NS.received + settings.inputs),
    run: ({ signal, settings, segment }) =>
      propagators.get(signal, () => new Propagator(settings))!.block([segment], segment.length),
  },
};

export function expectedMs<K extends JobKind>({ kind, input }: Job<K>): number {
  return JOBS[kind].ns(input) / 1e6;
}

export function runJob<K extends JobKind>({ kind, input }: Job<K>): JobResults[K] {
  return JOBS[kind].run(input);
}
