import { InputError } from '../errors.js';
import { bitsPerSymbol } from '../signal/qam.js';
import {
  addMarks,
  type BuiltInMarks,
  markAnswer,
  markBuiltIn,
  type Marks,
  resultsOf,
} from '../signal/scoring.js';
import type { Answer, LinkSettings, Score } from '../signal/link-types.js';
import type { StreamInfo } from '../stream/types.js';
import { shapeOf } from '../wire/link.js';
import type { pb } from '../wire/schema.js';
import { readBits, readComplex } from './array-checks.js';
import { channelOf, type SentParcel } from './frame-queue.js';
import { checkName } from './subscription.js';

const MOST_RECEIVERS = 16;

interface Account {
  /** All that must stay the same for marks to be added up. */
  readonly terms: string;
  /** The deliveries that are part of the totals. */
  readonly counted: WeakSet<SentParcel>;
  frames: number;
  marks?: Marks;
}

/** Marks one client's answers, and keeps the totals of each of its receivers. */
export class Scorer {
  private readonly accounts = new Map<string, Account>();
  /** Several receivers often answer for one block, and share this work. */
  private last: { parcel: SentParcel; link: LinkSettings; marks: BuiltInMarks } | undefined;

  constructor(
    private readonly client: string,
    private readonly info: StreamInfo,
  ) {}

  score(request: pb.Submit, parcel: SentParcel): Score {
    const channel = channelOf(parcel, this.info);
    const { subcarriers, subcarrierIds } = channel;
    const { link, users } = parcel.subscription;
    const settings = link!;
    const userIds = users && [...users];
    const receiver = checkName("a receiver's name", request.receiver) || 'receiver';
    const answer = this.answerIn(request, settings, subcarriers, users?.size ?? this.info.users);
    const account = this.account(
      receiver,
      JSON.stringify([{ ...settings, truth: false }, userIds, subcarrierIds, request.answer]),
    );
    if (this.last?.parcel !== parcel || this.last.link !== settings) {
      this.last = { parcel, link: settings, marks: markBuiltIn(channel, settings, userIds) };
    }
    const marks = { ...this.last.marks, submitted: markAnswer(channel, settings, answer, userIds) };
    const repeated = account.counted.has(parcel);
    if (!repeated) {
      account.counted.add(parcel);
      account.frames++;
      account.marks = account.marks ? addMarks(account.marks, marks) : marks;
    }
    return {
      client: this.client,
      receiver,
      settings,
      userIds,
      subcarrierIds,
      index: channel.index,
      total: resultsOf(account.marks!, account.frames, subcarriers, settings),
      frame: resultsOf(marks, 1, subcarriers, settings),
      repeated,
    };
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

  private account(receiver: string, terms: string): Account {
    const { accounts } = this;
    if (!accounts.has(receiver) && accounts.size === MOST_RECEIVERS) {
      throw new InputError(`a client may have at most ${MOST_RECEIVERS} receivers`);
    }
    if (accounts.get(receiver)?.terms !== terms)
      accounts.set(receiver, { terms, counted: new WeakSet(), frames: 0 });
    return accounts.get(receiver)!;
  }
}
