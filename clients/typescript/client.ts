import {
  BehaviorSubject,
  concatMap,
  filter,
  firstValueFrom,
  map,
  type Observable,
  ReplaySubject,
  takeUntil,
  timer,
} from 'rxjs';
import type { Path } from '../../src/models/paths.js';
import { wholeNumber } from '../../src/errors.js';
import type { Answer, Score, Standing } from '../../src/signal/link/types.js';
import type { SampleBlock } from '../../src/signal/waveform/types.js';
import type { SinrSample, StreamInfo } from '../../src/stream/types.js';
import type { DeliveredFrame } from '../../src/wire/frame.js';
import { scoreFromWire } from '../../src/wire/link.js';
import { pathsFromWire } from '../../src/wire/paths.js';
import { CLOSE, RefusalError, type Selection } from '../../src/wire/request.js';
import type { pb } from '../../src/wire/schema.js';
import { type Status, statusFromWire } from '../../src/wire/status.js';
import type { ChannelEvent } from '../../src/models/world.js';
import { Inbox } from './inbox.js';
import { submitMessage, transmit, type TransmitOptions } from './link.js';
import { defaultName } from './lockstep-name.js';
import { type Greeting, Session } from './session.js';
import { ConnectionError, socketUrl } from './socket.js';
import { subscribeMessage, uint32, viewerWindow } from './subscribe.js';
import { type LiveWaveformOptions, Signals } from './waveform.js';

export interface ConnectOptions extends Selection {
  readonly token?: string;
  /** Makes the server wait for this client. With `true` it is named after its script. */
  readonly lockstep?: boolean | string;
  /** How many frames the server may send ahead of the program; 1 in lock-step, else up to 64. */
  readonly window?: number;
  /** How long to keep trying after a lost connection; 30 by default, and 0 for not at all. */
  readonly reconnectSeconds?: number;
  /** Stay connected at a trace's end, to seek back. Otherwise the stream ends there. */
  readonly keepOpen?: boolean;
}

export type ConnectionState = 'connected' | 'reconnecting' | 'closed';

const FIRST_RETRY_MS = 50;
const MAX_RETRY_MS = 1000;

/** Resolves once the server has accepted the subscription. */
export function connect(
  url = 'ws://127.0.0.1:7420',
  options: ConnectOptions = {},
): Promise<Client> {
  return Client.open(url, options);
}

/**
 * Frames wait until something subscribes or loops. A frame counts as done when the subscribers
 * have returned and the loop, if there is one, comes back for the next.
 */
export class Client implements AsyncIterable<DeliveredFrame> {
  private readonly inbox = new Inbox();
  private readonly infos = new ReplaySubject<StreamInfo>(1);
  private readonly statuses = new ReplaySubject<Status>(1);
  private readonly scores = new ReplaySubject<readonly Standing[]>(1);
  private readonly states = new BehaviorSubject<ConnectionState>('reconnecting');
  private readonly signals = new Signals((request) => this.sendSamples(request));
  /** The receivers that this program has had scored. */
  private readonly scored = new Set<string>();
  private readonly url: URL;
  private name: string | undefined;
  private selection: Selection;
  private session: Session | undefined;
  private greeting: Greeting | undefined;
  private latest!: Status;
  private window = 1;

  readonly frames$: Observable<DeliveredFrame> = this.inbox.frames$;
  readonly events$: Observable<ChannelEvent> = this.frames$.pipe(concatMap(({ events }) => events));
  readonly sinr$: Observable<SinrSample> = this.frames$.pipe(
    filter(({ sinr }) => sinr !== undefined),
    map(({ index, time, sinr, se }) => ({ index, time, sinr: sinr!, se: se! })),
  );
  /** Emits again after each reconnection, since a restarted server may have another scenario. */
  readonly info$: Observable<StreamInfo> = this.infos.asObservable();
  readonly status$: Observable<Status> = this.statuses.asObservable();
  /** With the scores topic: the totals of all receivers that are being scored. */
  readonly scores$: Observable<readonly Standing[]> = this.scores.asObservable();
  readonly connection$: Observable<ConnectionState> = this.states.asObservable();

  private constructor(
    address: string,
    private readonly options: ConnectOptions,
  ) {
    const { token, lockstep } = options;
    this.url = socketUrl(address);
    // A browser cannot set headers on a WebSocket.
    if (token !== undefined) this.url.searchParams.set('token', token);
    if (lockstep === '') throw new TypeError('a lock-step name cannot be empty');
    if (typeof lockstep === 'string') this.name = lockstep;
    this.selection = options;
  }

  /** @internal */
  static async open(address: string, options: ConnectOptions): Promise<Client> {
    const client = new Client(address, options);
    await client.join();
    return client;
  }

  get info(): StreamInfo {
    return this.greeting!.info;
  }

  get status(): Status {
    return this.latest;
  }

  /** How many samples late the output of `propagate` is. It is known after the first call. */
  get latency(): number | undefined {
    return this.signals.latency;
  }

  /** The frame at whose time the first sample given to `propagate` was sent. */
  get startIndex(): number | undefined {
    return this.signals.startIndex;
  }

  [Symbol.asyncIterator](): AsyncIterator<DeliveredFrame> {
    return this.inbox.iterate();
  }

  pause(): Promise<Status> {
    return this.request({ pause: {} });
  }

  resume(): Promise<Status> {
    return this.request({ resume: {} });
  }

  /** Pauses, then lets `frames` frames through. */
  async step(frames = 1): Promise<Status> {
    return this.request({ step: { frames: uint32('frames', frames, 1) } });
  }

  /** Every frame after this resolves is from the new position. */
  async seek(index: number): Promise<Status> {
    wholeNumber('the frame to go to', index, 0, Number.MAX_SAFE_INTEGER);
    return this.request({ seek: { index } }, () => this.inbox.skipAll());
  }

  setSpeed(speed: number): Promise<Status> {
    return this.request({ setSpeed: { speed } });
  }

  /** Replaces the selection. Frames that are already on their way keep the old one. */
  async select(selection: Selection): Promise<Status> {
    const subscribe = subscribeMessage(selection, this.info, this.window, this.name);
    return this.request({ subscribe }, () => (this.selection = selection));
  }

  /** The paths of any one frame, for all users or the listed ones. */
  async pathsAt(index: number, users?: readonly number[]): Promise<Path[]> {
    wholeNumber('the frame', index, 0, Number.MAX_SAFE_INTEGER);
    const getPaths = { index, users: users?.map((user) => uint32('a user', user, 0)) };
    return pathsFromWire((await this.ask({ getPaths })).paths!);
  }

  /** In lock-step: y = H·x + n for users × samples of your own, as antennas × samples. */
  transmit(
    frame: DeliveredFrame,
    x: Float32Array,
    options: TransmitOptions = {},
  ): Promise<Float32Array> {
    return transmit((request) => this.ask({ transmit: request }), frame, x, options);
  }

  /** In lock-step: sends the next samples of a signal through the channel. They drive the frames. */
  propagate(x: SampleBlock, options: LiveWaveformOptions): Promise<SampleBlock> {
    return this.signals.propagate(x, options, this.info);
  }

  /** Scores an answer for the frame's link block. Each receiver's name has totals of its own. */
  async score(frame: DeliveredFrame, answer: Answer, receiver = ''): Promise<Score> {
    const submit = submitMessage(frame, answer, receiver);
    const score = scoreFromWire((await this.ask({ submit })).score!);
    const inherited = score.total.frames - (score.repeated ? 0 : 1);
    if (inherited > 0 && !this.scored.has(score.receiver)) {
      console.warn(
        `xlchan: the totals of "${score.receiver}" include ${inherited} frames from an earlier program ` +
          'in this lock-step place; call resetScores() to start them again',
      );
    }
    this.scored.add(score.receiver);
    return score;
  }

  /** Starts the totals of all this client's receivers again. */
  resetScores(): Promise<Status> {
    return this.request({ resetScores: {} });
  }

  /** With `keepPlace`, a lock-step server waits for this name as if the client had been cut off. */
  close({ keepPlace = false }: { keepPlace?: boolean } = {}): void {
    this.session?.close(keepPlace ? CLOSE.keepPlace : CLOSE.normal);
    this.inbox.clear();
    this.finish();
  }

  private get closed(): boolean {
    return this.states.value === 'closed';
  }

  private async request(
    message: pb.ClientMessage.$Properties,
    onAccepted?: () => void,
  ): Promise<Status> {
    return statusFromWire((await this.ask(message, onAccepted)).status);
  }

  private async ask(
    message: pb.ClientMessage.$Properties,
    onAccepted?: (reply: pb.Reply) => void,
  ): Promise<pb.Reply> {
    if (this.states.value !== 'connected')
      throw new ConnectionError(`the client is ${this.states.value}`, this.closed);
    return this.session!.request(message, onAccepted);
  }

  /** After a lost connection it asks again, since the server knows a request that it has had. */
  private async sendSamples(request: pb.Propagate.$Properties): Promise<pb.Propagated> {
    const settled$ = this.states.pipe(filter((state) => state !== 'reconnecting'));
    const pass = ({ propagated }: pb.Reply): void =>
      this.inbox.pass(Number(propagated!.acknowledgedSequence));
    for (;;) {
      const propagate = { ...request, seenSequence: this.inbox.lastGiven };
      try {
        return (await this.ask({ propagate }, pass)).propagated!;
      } catch (error) {
        if (!(error instanceof ConnectionError) || error.permanent) throw error;
        await this.session!.ended;
        if ((await firstValueFrom(settled$, { defaultValue: 'closed' })) === 'closed') throw error;
      }
    }
  }

  private async join(): Promise<void> {
    let acknowledged = 0;
    const acknowledge = (sequence: number): void => {
      if (!this.name && sequence - acknowledged < this.window / 2) return;
      session.send({ ack: { sequence: (acknowledged = sequence) } });
    };
    // A lock-step server sends again a frame whose acknowledgement was lost.
    const repeated = (sequence: number): boolean =>
      this.name !== undefined && sequence <= this.inbox.lastGiven;
    const session: Session = (this.session = new Session(this.url, {
      frame: (frame) =>
        this.inbox.add(frame, () => acknowledge(frame.sequence), repeated(frame.sequence)),
      status: (status) => this.statuses.next((this.latest = status)),
      scores: (standings) => this.scores.next(standings),
      end: () => {
        if (!this.options.keepOpen) this.inbox.whenDrained(() => this.close());
      },
    }));
    try {
      const greeting = await session.greeting;
      this.checkPlace(greeting);
      await this.subscribe(session, greeting);
    } catch (error) {
      session.close(CLOSE.keepPlace);
      throw error;
    }
    void session.ended.then((cause) => this.recover(cause));
  }

  private async subscribe(session: Session, greeting: Greeting): Promise<void> {
    const { info } = greeting;
    const { lockstep, window } = this.options;
    const choosing = lockstep === true && !this.greeting;
    this.window = window ?? (lockstep ? 1 : viewerWindow(info, this.selection));
    if (choosing) this.name = defaultName(this.latest ?? greeting.status);
    try {
      await session.request(
        { subscribe: subscribeMessage(this.selection, info, this.window, this.name) },
        () => {
          this.inbox.clear();
          this.greeting = greeting;
          this.infos.next(info);
          this.states.next('connected');
        },
      );
    } catch (error) {
      // Another copy of the script was quicker. The refusal brought a status that shows it.
      if (!choosing || (error as RefusalError).code !== 'name-taken') throw error;
      await this.subscribe(session, greeting);
    }
  }

  /** A lock-step client that went on without its place would miss or repeat frames unawares. */
  private checkPlace({ serverId, status }: Greeting): void {
    if (!this.name || !this.greeting) return;
    if (serverId !== this.greeting.serverId) {
      throw new ConnectionError(
        'the server was restarted, so the lock-step run cannot go on',
        true,
      );
    }
    if (!status.lockstepClients.some(({ name }) => name === this.name)) {
      throw new ConnectionError(
        `${JSON.stringify(this.name)} was away too long, and has lost its lock-step place`,
        true,
      );
    }
  }

  private async recover(cause: ConnectionError): Promise<void> {
    const deadline = performance.now() + 1000 * (this.options.reconnectSeconds ?? 30);
    const closed$ = this.states.pipe(filter((state) => state === 'closed'));
    let failure: Error = cause;
    for (let delay = FIRST_RETRY_MS; worthRetrying(failure) && performance.now() < deadline;) {
      if (this.states.value === 'connected') this.states.next('reconnecting');
      await firstValueFrom(timer(delay).pipe(takeUntil(closed$)), { defaultValue: 0 });
      if (this.closed) return;
      try {
        return await this.join();
      } catch (error) {
        failure = error as Error;
      }
      delay = Math.min(2 * delay, MAX_RETRY_MS);
    }
    this.finish(worthRetrying(failure) ? cause : failure);
  }

  private finish(error?: Error): void {
    if (this.closed) return;
    this.states.next('closed');
    for (const subject of [this.states, this.statuses, this.infos, this.scores]) subject.complete();
    this.inbox.end(error);
  }
}

function worthRetrying(error: Error): boolean {
  // The server may not yet have noticed that the old connection is dead.
  if (error instanceof RefusalError) return error.code === 'name-taken';
  return error instanceof ConnectionError && !error.permanent;
}
