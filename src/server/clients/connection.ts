import { WebSocket } from 'ws';
import { messageOf } from '../../errors.js';
import { blockBytes } from '../../signal/link/settings.js';
import { EXTENT, type Extent, type StreamInfo, type WorldReader } from '../../stream/types.js';
import { type DeliveredFrame, deliveryToWire } from '../../wire/frame.js';
import { CLOSE, MAX_REQUEST_BYTES } from '../../wire/request.js';
import { pb } from '../../wire/schema.js';
import { encodeAndSend } from './encoder.js';
import { channelOf, type FrameQueue, type SentFrame } from './frame-queue.js';
import { LARGE_BYTES, type MemoryBudget, type Reservation } from './memory-budget.js';
import type { PathFeed } from './path-feed.js';
import { type SampleThreads, WorkShare } from '../samples/scheduler.js';
import { extentOf, selectFrame, selectWorld } from './subscription.js';

/** `send` never refuses, so frames stay in the bounded queue while the socket holds this much. */
const SOCKET_BYTES = 2 ** 18;
const MAX_UNSENT_REPLIES = 1024;
const MAX_UNSENT_BYTES = 2 ** 26;
/** More than a client that waits for its replies can make. */
const MAX_REQUESTS_PER_SECOND = 20_000;
/** The socket is not read while this many requests, or bytes of them, wait for the client's own work. */
const BACKLOG = { requests: 128, bytes: 2 ** 23 };

/** The pieces in which a message may come: WebSocket fragments, and reads from the network. */
export const MAX_PARTS = { maxFragments: 2 ** 14, maxBufferedChunks: 2 ** 18 };

const REASONS: Record<number, string> = {
  [CLOSE.tooBig]: `a message may have at most ${MAX_REQUEST_BYTES} bytes`,
  [CLOSE.invalidData]: 'the text of a WebSocket frame is not valid UTF-8',
  [CLOSE.policy]: `a message may come in at most ${MAX_PARTS.maxFragments} fragments and ${MAX_PARTS.maxBufferedChunks} network packets`,
  1002: 'a WebSocket frame is malformed',
};

/** ws closes with a bare code when it rejects a frame itself; this adds the reason. */
export class ExplainingSocket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    super.close(code, reason ?? REASONS[code ?? 0]);
  }
}

/** What a connection needs from the server. */
export interface Host {
  readonly info: StreamInfo;
  readonly readWorld: WorldReader;
  readonly paths: PathFeed;
  readonly threads: SampleThreads;
  budget(lockstep: boolean): MemoryBudget;
  /** Makes what a frame lacks because nobody wanted it at the time. */
  complete(sent: SentFrame, extent: Extent): void;
  ended(): boolean;
  scoreboard(): pb.Scoreboard.$Properties;
  /** Later requests wait for a promise that it returns. */
  onRequest(request: pb.ClientMessage, bytes: number): Promise<unknown> | undefined;
  log(line: string): void;
}

type Message = pb.ServerMessage.$Properties;

/** A message that is made only when its turn comes. */
interface Unmade {
  readonly make: () => Message | Promise<Message>;
  /** About what it holds until then. */
  readonly heldBytes?: number;
  /** About what it will have, if that may be much. */
  readonly madeBytes?: number;
}

/**
 * One client's socket: it decodes requests, and sends only what the socket can take. It makes one
 * message at a time, which keeps them in order and bounds the client's memory.
 */
export class Connection {
  queue: FrameQueue | undefined;
  toldEnd = false;
  readonly work: WorkShare;
  private readonly replies: Unmade[] = [];
  private replyBytes = 0;
  private readonly requests: { request: pb.ClientMessage; bytes: number }[] = [];
  private requestBytes = 0;
  private answering = false;
  private scoresDue = false;
  private scoresSent: pb.Scoreboard.$Properties | undefined;
  /** Only the newest status is worth sending. */
  private status: pb.Status.$Properties | undefined;
  /** The newest ping, likewise (RFC 6455, section 5.5.3); ws would queue a pong for every one. */
  private ping: Buffer | undefined;
  private making = false;
  private expelled = false;
  private rate = { since: -Infinity, requests: 0 };

  constructor(
    private readonly socket: WebSocket,
    readonly host: Host,
    /** What it is called unless it is a lock-step client. */
    readonly viewerName: string,
    private readonly address: string,
  ) {
    this.work = new WorkShare(host.threads, () => this.lockstep);
    socket.on('close', () => this.work.stop());
    // Every error is followed by a close, which is where it is dealt with.
    socket.on('error', () => undefined);
    socket.on('ping', (data) => {
      if (this.floods()) return;
      this.ping = data;
      this.flush();
    });
    socket.on('message', (data: Buffer, binary) => {
      if (socket.readyState !== WebSocket.OPEN) return;
      if (!binary)
        return this.close(CLOSE.unsupportedData, 'send binary xlchan.v1.ClientMessage, not text');
      let request: pb.ClientMessage;
      try {
        request = pb.ClientMessage.decode(data);
      } catch {
        return this.close(CLOSE.invalidData, 'the message is not a valid xlchan.v1.ClientMessage');
      }
      if (!request.kind)
        return this.close(CLOSE.invalidData, 'the message holds no request that this server knows');
      if (this.floods()) return;
      this.requests.push({ request, bytes: data.length });
      this.requestBytes += data.length;
      this.answerRequests();
    });
  }

  get lockstep(): boolean {
    return this.queue?.lossless ?? false;
  }

  /** For the log. */
  get who(): string {
    const name = this.queue?.subscription.lockstepName;
    const what = name === undefined ? this.viewerName : `lock-step client ${JSON.stringify(name)}`;
    return `${what} at ${this.address}`;
  }

  /** Sends a greeting or a reply, ahead of any frame that is still queued. */
  tell(reply: Unmade): void {
    this.replyBytes += reply.heldBytes ?? 0;
    if (this.replies.push(reply) > MAX_UNSENT_REPLIES || this.replyBytes > MAX_UNSENT_BYTES)
      return this.close(CLOSE.policy, 'too many requests without reading the replies');
    // Both carry a status, which an older one must not follow.
    this.status = undefined;
    this.flush();
  }

  announce(status: pb.Status.$Properties): void {
    this.status = status;
    this.flush();
  }

  /** Sends the scoreboard, if the client wants it and does not have it. */
  offerScores(): void {
    this.scoresDue = this.queue?.subscription.topics.has('scores') ?? false;
    this.flush();
  }

  /** Whether the client chose to go, given the code that its socket closed with. */
  leftCleanly(code: number): boolean {
    return !this.expelled && (code === CLOSE.normal || code === CLOSE.noCode);
  }

  close(code: number, reason: string): void {
    this.expelled = true;
    this.work.stop();
    // The client's answer to the close must be read.
    this.socket.resume();
    // A close frame has room for 123 bytes of reason.
    this.socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, 123));
  }

  readonly flush = (): void => {
    const { socket } = this;
    while (socket.readyState === WebSocket.OPEN && socket.bufferedAmount < SOCKET_BYTES) {
      if (this.ping) {
        socket.pong(this.ping, false, this.flush);
        this.ping = undefined;
      } else if (this.making) {
        break;
      } else if (this.replies.length > 0) {
        const reply = this.replies.shift()!;
        this.replyBytes -= reply.heldBytes ?? 0;
        this.makeAndSend(reply);
      } else if (this.status) {
        this.send({ status: this.status });
        this.status = undefined;
      } else if (this.scoresDue) {
        this.scoresDue = false;
        const scoreboard = this.host.scoreboard();
        if (scoreboard !== this.scoresSent) this.send({ scoreboard });
        this.scoresSent = scoreboard;
      } else if (!this.toldEnd && this.queue?.empty && this.host.ended()) {
        this.toldEnd = true;
        this.send({ end: {} });
      } else {
        const sent = this.queue?.take();
        if (!sent) break;
        this.deliver(sent);
      }
    }
    this.throttle();
  };

  private answerRequests(): void {
    while (!this.answering && this.requests.length > 0 && !this.work.signal.aborted) {
      const { request, bytes } = this.requests.shift()!;
      this.requestBytes -= bytes;
      const answered = this.host.onRequest(request, bytes);
      this.answering = answered !== undefined;
      void answered?.then(() => {
        this.answering = false;
        this.answerRequests();
      });
    }
    this.throttle();
  }

  /** A client that asks faster than its work is done is held back by TCP. */
  private throttle(): void {
    const { socket, requests, replies } = this;
    const backlog =
      requests.length + replies.length >= BACKLOG.requests ||
      this.requestBytes + this.replyBytes >= BACKLOG.bytes;
    const hold = backlog && (this.making || this.answering) && !this.expelled;
    if (hold === socket.isPaused) return;
    if (hold) socket.pause();
    else socket.resume();
  }

  /** Counts a request, and closes the connection if it is one too many. */
  private floods(): boolean {
    const now = performance.now();
    if (now - this.rate.since > 1000) this.rate = { since: now, requests: 0 };
    if (++this.rate.requests <= MAX_REQUESTS_PER_SECOND) return false;
    this.close(
      CLOSE.policy,
      `a client may send at most ${MAX_REQUESTS_PER_SECOND} requests a second`,
    );
    return true;
  }

  private deliver(sent: SentFrame): void {
    // Its acknowledgement does not count as a request.
    this.rate.requests--;
    const { host, work } = this;
    const { sequence, dropped, discontinuity, subscription } = sent;
    const { topics, link: settings } = subscription;
    const { index } = sent.frame;
    const worldDue =
      topics.has('world') && (discontinuity || sequence % subscription.worldEvery === 0);
    const extent = extentOf(subscription, sent.keepsChannel);
    const lacking =
      extent > EXTENT.events && !(extent === EXTENT.channel ? sent.frame.H : sent.frame.sinr);
    const message = (more?: Pick<DeliveredFrame, 'world' | 'link' | 'paths'>): Message => ({
      delivery: deliveryToWire(
        Object.assign(
          selectFrame(sent.frame, subscription),
          { sequence, dropped, discontinuity },
          more,
        ),
      ),
    });
    if (!worldDue && !lacking && !settings && !topics.has('paths')) return this.send(message());

    const userIds = subscription.users && [...subscription.users];
    const subcarriers = subscription.subcarriers?.length ?? host.info.subcarriers;
    this.makeAndSend({
      madeBytes: settings && blockBytes(settings, { ...host.info, subcarriers }),
      async make() {
        if (lacking) await work.inline(() => host.complete(sent, extent));
        const link =
          settings &&
          (await work.run({
            kind: 'block',
            input: { channel: channelOf(sent, host.info), settings, userIds },
          }));
        const paths = topics.has('paths')
          ? await work.inline(() => host.paths.at(index, subscription))
          : undefined;
        const state = worldDue ? await host.readWorld(index) : undefined;
        return message({ world: state && selectWorld(state, subscription), link, paths });
      },
    });
  }

  private makeAndSend({ make, madeBytes = 0 }: Unmade): void {
    let reservation: Reservation | undefined;
    const makeWithinBudget = async (): Promise<Message> => {
      reservation = await this.host.budget(this.lockstep).take(madeBytes, this.work.signal);
      return make();
    };
    const made = madeBytes < LARGE_BYTES ? make() : makeWithinBudget();
    if (!(made instanceof Promise)) return this.send(made);
    this.making = true;
    made
      .then((message) => {
        this.making = false;
        if (this.socket.readyState !== WebSocket.OPEN) return;
        reservation?.sending(() => this.evict());
        this.send(message, reservation?.free);
        this.flush();
      })
      .catch((error: unknown) => this.fail(error));
  }

  /** Ends the connection for a fault of the server's, unless it has ended. */
  fail(error: unknown): void {
    if (this.socket.readyState === WebSocket.OPEN) this.close(CLOSE.serverError, messageOf(error));
  }

  /** A close frame would wait behind the message that the client does not read. */
  private evict(): void {
    this.host.log(`${this.who} was cut off: it did not read its block, and others need the memory`);
    this.expelled = true;
    this.socket.terminate();
  }

  private send(message: Message, onSent?: () => void): void {
    encodeAndSend(message, this.socket, () => {
      onSent?.();
      this.flush();
    });
  }
}
