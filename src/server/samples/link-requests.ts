import { InputError } from '../../errors.js';
import type { Standing } from '../../signal/link/types.js';
import type { StreamInfo } from '../../stream/types.js';
import { scoreToWire, standingToWire } from '../../wire/link.js';
import { RefusalError } from '../../wire/request.js';
import type { pb } from '../../wire/schema.js';
import type { FrameQueue, SentFrame } from '../clients/frame-queue.js';
import type { ReplyMaker } from './reply.js';
import { Scorer } from './scorer.js';
import { acceptTransmit } from './transmit.js';

const MAX_STANDINGS = 32;

function matching(sent: SentFrame, { index }: pb.Transmit | pb.Submit): SentFrame {
  if (index === null || Number(index) === sent.frame.index) return sent;
  throw new InputError(
    `frame ${index} did not come over this connection as delivery ${sent.sequence}`,
  );
}

/** Answers all clients' requests about samples, and keeps the scoreboard. */
export class LinkRequests {
  /** A lock-step client's queue, and with it its totals, outlives its connection. */
  private readonly scorers = new WeakMap<FrameQueue, Scorer>();
  private readonly standings = new Map<string, Standing>();
  private board: pb.Scoreboard.$Properties | undefined;

  constructor(
    private readonly info: StreamInfo,
    /** Gives a frame its H, if that was not made. */
    private readonly ensureChannel: (sent: SentFrame) => void,
  ) {}

  /** The same object until a score changes it. */
  get scoreboard(): pb.Scoreboard.$Properties {
    return (this.board ??= { standings: [...this.standings.values()].map(standingToWire) });
  }

  transmit(queue: FrameQueue | undefined, request: pb.Transmit): ReplyMaker {
    if (!queue?.lossless)
      throw new RefusalError('not-lockstep', 'only a lock-step client may send waveforms');
    const sent = matching(queue.inHand(Number(request.sequence)), request);
    this.ensureChannel(sent);
    return acceptTransmit(request, sent, this.info);
  }

  submit(queue: FrameQueue | undefined, request: pb.Submit, viewerName: string): ReplyMaker {
    if (!queue) throw new InputError('there is nothing to score before Subscribe');
    const sent = matching(queue.withLink(Number(request.sequence)), request);
    this.ensureChannel(sent);
    if (!this.scorers.has(queue))
      this.scorers.set(queue, new Scorer(queue.subscription.lockstepName ?? viewerName, this.info));
    const scorer = this.scorers.get(queue)!;
    const [make, { resets }] = [scorer.accept(request, sent), scorer];
    return async (work) => {
      const score = await make(work);
      if (scorer.resets === resets) this.post(score);
      return { score: scoreToWire(score) };
    };
  }

  /** Forgets the totals of all a client's receivers. */
  reset(queue: FrameQueue | undefined): void {
    if (!queue) throw new InputError('there are no scores to reset before Subscribe');
    const scorer = this.scorers.get(queue);
    scorer?.reset();
    const name = scorer?.client ?? queue.subscription.lockstepName;
    for (const [key, { client }] of this.standings) if (client === name) this.standings.delete(key);
    this.board = undefined;
  }

  private post(score: Standing): void {
    const { standings } = this;
    const key = JSON.stringify([score.client, score.receiver]);
    standings.delete(key);
    standings.set(key, score);
    if (standings.size > MAX_STANDINGS) standings.delete(standings.keys().next().value!);
    this.board = undefined;
  }
}
