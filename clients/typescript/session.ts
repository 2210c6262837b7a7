import type { Standing } from '../../src/signal/link/types.js';
import type { StreamInfo } from '../../src/stream/types.js';
import { type DeliveredFrame, deliveryFromWire } from '../../src/wire/frame.js';
import { infoFromWire } from '../../src/wire/info.js';
import { standingFromWire } from '../../src/wire/link.js';
import {
  CLOSE,
  MAX_REQUEST_BYTES,
  type RefusalCode,
  RefusalError,
} from '../../src/wire/request.js';
import { pb, PROTOCOL_VERSION } from '../../src/wire/schema.js';
import { type Status, statusFromWire } from '../../src/wire/status.js';
import { ConnectionError, OPEN, openSocket, type Socket } from './socket.js';

export interface Greeting {
  readonly serverId: string;
  readonly info: StreamInfo;
  readonly status: Status;
}

export interface Listener {
  frame(frame: DeliveredFrame): void;
  status(status: Status): void;
  scores(standings: Standing[]): void;
  end(): void;
}

interface Waiter<T> {
  resolve(value: T): void;
  reject(error: Error): void;
}

const GREETING_MS = 10_000;

/** The server closes with these when it has failed, or has found fault with the client. */
const FINAL_CODES: number[] = [
  CLOSE.unsupportedData,
  CLOSE.invalidData,
  CLOSE.policy,
  CLOSE.tooBig,
  CLOSE.serverError,
];

/** One connection, from its greeting to its end: it decodes messages and matches up replies. */
export class Session {
  readonly greeting: Promise<Greeting>;
  /** Resolves with the cause once the connection is over. */
  readonly ended: Promise<ConnectionError>;
  private socket: Socket | undefined;
  private greeter: Waiter<Greeting> | undefined;
  private readonly requests = new Map<number, Waiter<pb.Reply>>();
  private lastRequest = 0;
  private failure: ConnectionError | undefined;
  private onEnd!: (cause: ConnectionError) => void;
  private readonly timer: ReturnType<typeof setTimeout>;

  constructor(
    private readonly url: URL,
    private readonly listener: Listener,
  ) {
    this.greeting = new Promise((resolve, reject) => (this.greeter = { resolve, reject }));
    this.ended = new Promise((resolve) => (this.onEnd = resolve));
    this.timer = setTimeout(
      () => this.fail(`${url.origin} sent no greeting in ${GREETING_MS / 1000} s`),
      GREETING_MS,
    );
    openSocket(url, (denial) => this.end(denial, CLOSE.keepPlace)).then(
      (socket) => this.attach(socket),
      (error: Error) => this.fail(`cannot connect to ${url.origin}: ${error.message}`, true),
    );
  }

  /** `onAccepted` runs before any later message is read, which a promise's callback would not. */
  request(
    message: pb.ClientMessage.$Properties,
    onAccepted?: (reply: pb.Reply) => void,
  ): Promise<pb.Reply> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const requestId = (this.lastRequest = (this.lastRequest % 0xffff_ffff) + 1);
      this.send({ ...message, requestId });
      const accept = (reply: pb.Reply): void => {
        onAccepted?.(reply);
        resolve(reply);
      };
      this.requests.set(requestId, { resolve: accept, reject });
    });
  }

  send(message: pb.ClientMessage.$Properties): void {
    const bytes = pb.ClientMessage.encode(message).finish();
    // The server would close the connection.
    if (bytes.length > MAX_REQUEST_BYTES) {
      throw new RefusalError(
        'invalid',
        `the request has ${bytes.length} bytes, and the limit is ${MAX_REQUEST_BYTES}`,
      );
    }
    // A browser logs an error for a message to a socket that is closing.
    if (!this.failure && this.socket?.readyState === OPEN) this.socket.send(bytes);
  }

  close(code: number): void {
    this.end(new ConnectionError('the client is closed', true), code);
  }

  private attach(socket: Socket): void {
    this.socket = socket;
    let detail = '';
    socket.onerror = ({ message = '' }) => (detail = message);
    socket.onclose = ({ code, reason }) => {
      const { origin } = this.url;
      const what = this.greeter
        ? `cannot connect to ${origin}`
        : `lost the connection to ${origin}`;
      const why = detail.includes('ECONNREFUSED')
        ? 'no server is listening there'
        : reason || detail;
      this.fail(why ? `${what}: ${why}` : what, FINAL_CODES.includes(code));
    };
    socket.onmessage = ({ data }) => {
      if (!this.failure) this.receive(data);
    };
    if (this.failure) socket.close();
  }

  private receive(data: unknown): void {
    let act: () => void;
    try {
      act = this.interpret(
        pb.ServerMessage.decode(
          data instanceof ArrayBuffer ? new Uint8Array(data) : (data as Uint8Array),
        ),
      );
    } catch {
      return this.fail(
        `${this.url.origin} does not speak version ${PROTOCOL_VERSION} of the xlchan protocol`,
        true,
      );
    }
    act();
  }

  /** Decodes a message in full, and returns what to do about it. */
  private interpret(message: pb.ServerMessage): () => void {
    const { hello, delivery, status, reply, end, scoreboard } = message;
    const { greeter, listener } = this;
    if (greeter) {
      if (hello?.protocolVersion !== PROTOCOL_VERSION) throw new TypeError('not a greeting');
      const greeting = {
        serverId: hello.serverId,
        info: infoFromWire(hello.info),
        status: statusFromWire(hello.status),
      };
      return () => {
        clearTimeout(this.timer);
        this.greeter = undefined;
        greeter.resolve(greeting);
      };
    }
    if (delivery) {
      const frame = deliveryFromWire(delivery);
      return () => listener.frame(frame);
    }
    if (scoreboard) {
      const standings = scoreboard.standings.map(standingFromWire);
      return () => listener.scores(standings);
    }
    if (end) return () => listener.end();
    if (!status && !reply) return () => undefined;
    const latest = statusFromWire(status ?? reply!.status);
    return () => {
      listener.status(latest);
      if (!reply) return;
      const { requestId, refusal } = reply;
      const waiter = this.requests.get(requestId);
      this.requests.delete(requestId);
      if (refusal) waiter?.reject(new RefusalError(refusal.code as RefusalCode, refusal.message));
      else waiter?.resolve(reply);
    };
  }

  private fail(message: string, permanent = false): void {
    this.end(new ConnectionError(message, permanent), CLOSE.keepPlace);
  }

  private end(cause: ConnectionError, code: number): void {
    if (this.failure) return;
    this.failure = cause;
    clearTimeout(this.timer);
    this.socket?.close(code);
    this.greeter?.reject(cause);
    for (const waiter of this.requests.values()) waiter.reject(cause);
    this.requests.clear();
    this.onEnd(cause);
  }
}
