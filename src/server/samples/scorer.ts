import { InputError } from '../../errors.js';
import type { Answer, LinkSettings, Score } from '../../signal/link/types.js';
import { bitsPerSymbol } from '../../signal/link/qam.js';
import { scoreCaveat } from '../../signal/link/score-caveat.js';
import {
  addErrorCounts,
  type BuiltInErrorCounts,
  type ErrorCounts,
  resultsOf,
} from '../../signal/link/scoring.js';
import type { StreamInfo } from '../../stream/types.js';
import { shapeOf } from '../../wire/link.js';
import type { pb } from '../../wire/schema.js';
import { readBits, readComplex } from './array-checks.js';
import { channelOf, type SentFrame } from '../clients/frame-queue.js';
import type { WorkShare } from './scheduler.js';
import { checkName } from '../clients/subscription.js';

const MAX_RECEIVERS = 16;

interface Totals {
  /** All that must stay the same for error counts to be added up. */
  readonly terms: string;
  /** The deliveries that are part of the totals. */
  readonly counted: WeakSet<SentFrame>;
  frames: number;
  /** The least and the greatest index among them. */
  first: number;
  last: number;
  errors?: ErrorCounts;
}

/** Scores one client's answers, and keeps the totals of each of its receivers. */
export class Scorer {
  /** How often the totals have been started again. */
  resets = 0;
  private readonly receivers = new Map<string, Totals>();
  /** Several receivers often answer for one block, and share this work. */
  private last: { sent: SentFrame; link: LinkSettings; errors: BuiltInErrorCounts } | undefined;

  constructor(
    readonly client: string,
    private readonly info: StreamInfo,
  ) {}

  /** Checks an answer now. The result scores it, and must be called in the answers' order. */
  accept(request: pb.Submit, sent: SentFrame): (work: WorkShare) => Promise<Score> {
    const channel = channelOf(sent, this.info);
    const { subcarriers, subcarrierIds } = channel;
    const { link, users } = sent.subscription;
    const settings = link!;
    const userIds = users && [...users];
    const receiver = checkName("a receiver's name", request.receiver) || 'receiver';
    const answer = this.answerIn(request, settings, subcarriers, users?.size ?? this.info.users);
    const totals = this.totals(
      receiver,
      JSON.stringify([{ ...settings, truth: false }, userIds, subcarrierIds, request.answer]),
    );
    return async (work) => {
      const { last } = this;
      const known = last?.sent === sent && last.link === settings ? last.errors : undefined;
      const { builtIn, submitted } = await work.run({
        kind: 'score',
        input: { channel, settings, userIds, answer, builtIn: known },
      });
      this.last = { sent, link: settings, errors: builtIn };
      const errors = { ...builtIn, submitted };
      const repeated = totals.counted.has(sent);
      if (!repeated) {
        totals.counted.add(sent);
        totals.frames++;
        totals.first = Math.min(totals.first, channel.index);
        totals.last = Math.max(totals.last, channel.index);
        totals.errors = totals.errors ? addErrorCounts(totals.errors, errors) : errors;
      }
      const steps = totals.last - totals.first + 1;
      return {
        client: this.client,
        receiver,
        settings,
        userIds,
        subcarrierIds,
        index: channel.index,
        total: resultsOf(totals.errors!, totals.frames, subcarriers, settings),
        seconds: steps * this.info.stepSeconds,
        caveat: scoreCaveat(this.info.scenario, totals.frames, steps),
        estimated: this.info.estimated,
        frame: resultsOf(errors, 1, subcarriers, settings),
        repeated,
      };
    };
  }

  reset(): void {
    this.resets++;
    this.receivers.clear();
  }

  private answerIn(
    request: pb.Submit,
    { symbols, modulation }: LinkSettings,
    subcarriers: number,
    users: number,
  ): Answer {
    const shape = (length: number): number[] => shapeOf(subcarriers, users, length);
    if (request.answer === 'symbols')
      return {
        symbols: readComplex(request.symbols!, {
          name: 'the array of estimates',
          shape: shape(symbols),
          last: 'symbol',
        }),
      };
    if (request.answer === 'bits')
      return {
        bits: readBits(request.bits!, {
          name: 'the array of bits',
          shape: shape(symbols * bitsPerSymbol(modulation)),
          last: 'bit',
        }),
      };
    throw new InputError('Submit needs symbols or bits');
  }

  private totals(receiver: string, terms: string): Totals {
    const { receivers } = this;
    if (!receivers.has(receiver) && receivers.size === MAX_RECEIVERS) {
      throw new InputError(`a client may have at most ${MAX_RECEIVERS} receivers`);
    }
    if (receivers.get(receiver)?.terms !== terms)
      receivers.set(receiver, {
        terms,
        counted: new WeakSet(),
        frames: 0,
        first: Infinity,
        last: 0,
      });
    return receivers.get(receiver)!;
  }
}
