import { InputError } from '../errors.js';
import type { Standing } from '../signal/link-types.js';
import type { StreamInfo } from '../stream/types.js';
import { scoreToWire, standingToWire } from '../wire/link.js';
import { RefusalError } from '../wire/request.js';
import type { pb } from '../wire/schema.js';
import type { Feed, SentParcel } from './frame-queue.js';
import { Scorer } from './scorer.js';
import { acceptWaveform } from './transmit.js';

const MOST_STANDINGS = 32;

/** Makes what a reply carries beyond the status. */
export type Outcome = () => Pick<pb.Reply.$Properties, 'y' | 'score'>;

function matching(parcel: SentParcel, { index }: pb.Transmit | pb.Submit): SentParcel {
  if (index === null || Number(index) === parcel.frame.index) return parcel;
  throw new InputError(
    `frame ${index} did not come over this connection as delivery ${parcel.sequence}`,
  );
}

/** Answers all clients' requests about samples, and keeps the scoreboard. */
export class LinkDesk {
  /** A lock-step client's feed, and with it its totals, outlives its connection. */
  private readonly scorers = new WeakMap<Feed, Scorer>();
  private readonly standings = new Map<string, Standing>();
  private board: pb.Scoreboard.$Properties | undefined;
  private viewers = 0;

  constructor(private readonly info: StreamInfo) {}

  /** The same object until a score changes it. */
  get scoreboard(): pb.Scoreboard.$Properties {
    return (this.board ??= { standings: [...this.standings.values()].map(standingToWire) });
  }

  transmit(feed: Feed | undefined, request: pb.Transmit): Outcome {
    if (!feed?.lossless)
      throw new RefusalError('not-lockstep', 'only a lock-step client may send waveforms');
    const make = acceptWaveform(
      request,
      matching(feed.inHand(Number(request.sequence)), request),
      this.info,
    );
    return () => ({ y: make() });
  }

  submit(feed: Feed | undefined, request: pb.Submit): Outcome {
    if (!feed) throw new InputError('there is nothing to score before Subscribe');
    const parcel = matching(feed.withLink(Number(request.sequence)), request);
    if (!this.scorers.has(feed)) {
      this.scorers.set(
        feed,
        new Scorer(feed.subscription.lockstepName ?? `viewer ${++this.viewers}`, this.info),
      );
    }
    const score = this.scorers.get(feed)!.score(request, parcel);
    const { standings } = this;
    const key = JSON.stringify([score.client, score.receiver]);
    standings.delete(key);
    standings.set(key, score);
    if (standings.size > MOST_STANDINGS) standings.delete(standings.keys().next().value!);
    this.board = undefined;
    return () => ({ score: scoreToWire(score) });
  }
}
