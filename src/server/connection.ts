import { WebSocket } from 'ws';
import type { Path } from '../channel/paths.js';
import { messageOf } from '../errors.js';
import { linkBlock } from '../signal/link-block.js';
import type { StreamInfo, WorldReader } from '../stream/types.js';
import { deliveryToWire } from '../wire/frame.js';
import { CLOSE, MAX_REQUEST_BYTES } from '../wire/request.js';
import { pb } from '../wire/schema.js';
import type { WorldState } from '../world/types.js';
import { encodeAndSend } from './encoder.js';
import { channelOf, type FrameQueue, type SentFrame } from './frame-queue.js';
import type { PathFeed } from './path-feed.js';
import { selectFrame, selectWorld } from './subscription.js';

/** `send` never refuses, so frames stay in the bounded queue while the socket holds this much. */
const SOCKET_BYTES = 2 ** 18;
const MAX_UNSENT_REPLIES = 1024;
const MAX_UNSENT_BYTES = 2 ** 26;
/** More than a client that waits for its replies can make. */
const MAX_REQUESTS_PER_SECOND = 20_000;

const REASONS: Record<number, string> = {
  [CLOSE.tooBig]: `a message may have at most ${MAX_REQUEST_BYTES} bytes`,
  [CLOSE.invalidData]: 'the text of a WebSocket frame is not valid UTF-8',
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
  ended(): boolean;
  scoreboard(): pb.Scoreboard.$Properties;
  onRequest(request: pb.ClientMessage, bytes: number): void;
}

/** One client's socket: it decodes requests, and sends only what the socket can take. */
export class Connection {
  queue: FrameQueue | undefined;
  toldEnd = false;
  private readonly replies: { make: () => pb.ServerMessage.$Properties; bytes: number }[] = [];
  private replyBytes = 0;
  private scoresDue = false;
  private scoresSent: pb.Scoreboard.$Properties | undefined;
  /** Only the newest status is worth sending. */
  private status: pb.Status.$Properties | undefined;
  /** The newest ping, likewise (RFC 6455, section 5.5.3); ws would queue a pong for every one. */
  private ping: Buffer | undefined;
  private readingWorld = false;
  private expelled = false;
  private rate = { since: -Infinity, requests: 0 };

  constructor(
    private readonly socket: WebSocket,
    readonly host: Host,
  ) {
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
      if (!this.floods()) host.onRequest(request, data.length);
    });
  }

  /**
   * Sends a greeting or a reply, ahead of any frame that is still queued. It is made only when the
   * socket has room, and holds about `bytes` until then.
   */
  tell(make: () => pb.ServerMessage.$Properties, bytes = 0): void {
    this.replyBytes += bytes;
    if (
      this.replies.push({ make, bytes }) > MAX_UNSENT_REPLIES ||
      this.replyBytes > MAX_UNSENT_BYTES
    ) {
      return this.close(CLOSE.policy, 'too many requests without reading the replies');
    }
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
    // A close frame has room for 123 bytes of reason.
    this.socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, 123));
  }

  readonly flush = (): void => {
    const { socket } = this;
    while (
      socket.readyState === WebSocket.OPEN &&
      socket.bufferedAmount < SOCKET_BYTES &&
      !this.readingWorld
    ) {
      if (this.ping) {
        socket.pong(this.ping, false, this.flush);
        this.ping = undefined;
      } else if (this.replies.length > 0) {
        const { make, bytes } = this.replies.shift()!;
        this.replyBytes -= bytes;
        this.send(make());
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
        if (!sent) return;
        this.deliver(sent);
      }
    }
  };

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
    const { frame, sequence, dropped, discontinuity, subscription } = sent;
    let paths: readonly Path[] | undefined;
    try {
      paths = this.host.paths.at(frame.index, subscription);
    } catch (error) {
      return this.close(CLOSE.serverError, messageOf(error));
    }
    const send = (state?: WorldState): void => {
      const world = state && selectWorld(state, subscription);
      const view = selectFrame(frame, subscription);
      const link =
        subscription.link &&
        linkBlock(channelOf(sent, this.host.info), subscription.link, view.userIds);
      this.send({
        delivery: deliveryToWire(
          Object.assign(view, { sequence, dropped, discontinuity, world, link, paths }),
        ),
      });
    };
    const due = discontinuity || sequence % subscription.worldEvery === 0;
    if (!due || !subscription.topics.has('world')) return send();
    this.readingWorld = true;
    this.host
      .readWorld(frame.index)
      .then((state) => {
        this.readingWorld = false;
        send(state);
        this.flush();
      })
      .catch((error: unknown) => this.close(CLOSE.serverError, messageOf(error)));
  }

  private send(message: pb.ServerMessage.$Properties): void {
    encodeAndSend(message, (bytes, done) =>
      this.socket.send(bytes, () => {
        done();
        this.flush();
      }),
    );
  }
}
