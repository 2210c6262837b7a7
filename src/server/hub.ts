import { randomUUID } from 'node:crypto';
import { interval, type SchedulerLike, Subscription } from 'rxjs';
import type { WebSocket } from 'ws';
import { InputError, messageOf } from '../errors.js';
import { waveformWarning } from '../scenario/doppler.js';
import { monotonicScheduler } from '../stream/clock.js';
import { Timeline } from '../stream/timeline.js';
import type { Frame, FrameSource } from '../stream/types.js';
import { infoToWire } from '../wire/info.js';
import { CLOSE, RefusalError } from '../wire/request.js';
import { type pb, PROTOCOL_VERSION } from '../wire/schema.js';
import { type Pace, type Status, statusToWire } from '../wire/status.js';
import { Connection } from './connection.js';
import { FrameQueue } from './frame-queue.js';
import { LinkRequests, type ReplyMaker } from './link-requests.js';
import { looped } from './live-signal.js';
import { LockstepClients } from './lockstep-clients.js';
import { PathFeed } from './path-feed.js';
import { PrometheusMetrics } from './prometheus.js';
import type { Recorder } from './recorder.js';
import { statusLogger } from './status-log.js';
import { readSubscription } from './subscription.js';
import { WaveformRequests } from './waveform-requests.js';

export interface HubOptions {
  readonly pace: Pace;
  readonly speed?: number;
  readonly from?: number;
  readonly loop?: boolean;
  readonly clients: number;
  readonly graceSeconds: number;
  readonly queueBytes: number;
  readonly log: (line: string) => void;
  readonly scheduler?: SchedulerLike;
}

export const MAX_CLIENTS = 256;
const STATUS_MS = 500;
const BEHIND_SECONDS = 0.1;

/** One timeline and all its clients. It serves any source without knowing what kind it is. */
export class Hub {
  readonly metrics = new PrometheusMetrics(() => this.status);
  private readonly connections = new Set<Connection>();
  private readonly timeline: Timeline;
  private readonly lockstepClients: LockstepClients;
  private readonly linkRequests: LinkRequests;
  private readonly waveformRequests: WaveformRequests;
  private readonly scheduler: SchedulerLike;
  private readonly running = new Subscription();
  private readonly serverId = randomUUID();
  private awaitingClient: boolean;
  private latest: Frame | undefined;
  private droppedFrames = 0;
  private framesLately = 0;
  private framesPerSecond = 0;

  constructor(
    private readonly source: FrameSource,
    private readonly options: HubOptions,
    private readonly recorder?: Recorder,
  ) {
    const { pace, speed, from, loop } = options;
    const scheduler = (this.scheduler = options.scheduler ?? monotonicScheduler);
    this.lockstepClients = new LockstepClients({
      ...options,
      scheduler,
      maxPlaces: MAX_CLIENTS,
      onExpiry: () => this.changed(),
    });
    this.linkRequests = new LinkRequests(source.info);
    this.waveformRequests = new WaveformRequests(loop && source.nextFrom ? looped(source) : source);
    // A trace that played to nobody could be over before its first client came.
    this.awaitingClient = source.nextFrom !== undefined;
    this.timeline = new Timeline(source, {
      realtime: pace === 'realtime',
      speed,
      from,
      loop,
      demand: () => this.demand,
      skip: (index) => this.skip(index),
      onEnd: () => this.tellEnd(),
      scheduler,
    });
  }

  get status(): Status {
    const { paused, speed, nextIndex, lagSeconds, ended } = this.timeline;
    const { pace } = this.options;
    const { range, nextFrom } = this.source;
    return {
      pace,
      paused,
      speed,
      nextIndex,
      lagSeconds,
      behind: lagSeconds > BEHIND_SECONDS,
      framesPerSecond: this.framesPerSecond,
      clients: this.connections.size,
      lockstepClients: this.lockstepClients.describe(),
      missingClients: pace === 'lockstep' ? this.lockstepClients.missing : 0,
      ended,
      firstIndex: range[0],
      ...(nextFrom && { lastIndex: range[1] - 1 }),
      droppedFrames: this.droppedFrames,
    };
  }

  start(onError: (error: unknown) => void): void {
    this.running.add(
      this.timeline.frames$.subscribe({ next: (frame) => this.publish(frame), error: onError }),
    );
    this.recorder?.start(() => this.timeline.wake(), onError);
    const report = statusLogger(this.options.log);
    let since = this.scheduler.now();
    const tick = (): void => {
      const now = this.scheduler.now();
      this.framesPerSecond = (1000 * this.framesLately) / (now - since);
      this.framesLately = 0;
      since = now;
      report(this.status);
      this.announce();
      for (const connection of this.connections) connection.offerScores();
    };
    this.running.add(interval(STATUS_MS, this.scheduler).subscribe(tick));
  }

  stop(code: number, reason: string): void {
    this.running.unsubscribe();
    this.lockstepClients.close();
    for (const connection of this.connections) connection.close(code, reason);
    this.connections.clear();
  }

  accept(socket: WebSocket): void {
    const connection: Connection = new Connection(socket, {
      info: this.source.info,
      readWorld: this.source.worldReader(),
      paths: new PathFeed(this.source),
      scoreboard: () => this.linkRequests.scoreboard,
      ended: () => this.timeline.ended,
      onRequest: (request, bytes) => this.answer(connection, request, bytes),
    });
    this.connections.add(connection);
    socket.on('close', (code) => {
      if (!this.connections.delete(connection)) return;
      const name = connection.queue?.subscription.lockstepName;
      if (name === undefined) return;
      if (connection.leftCleanly(code)) this.lockstepClients.leave(name);
      else this.lockstepClients.hold(name);
      this.changed();
    });
    connection.tell(() => ({
      hello: {
        protocolVersion: PROTOCOL_VERSION,
        serverId: this.serverId,
        info: infoToWire(this.source.info),
        status: statusToWire(this.status),
        waveformWarning: waveformWarning(this.source.info.scenario, Boolean(this.source.nextFrom)),
      },
    }));
  }

  private get demand(): number {
    if (this.awaitingClient) return 0;
    const credit = this.options.pace === 'lockstep' ? this.lockstepClients.credit : Infinity;
    return Math.min(credit, this.recorder?.credit ?? Infinity);
  }

  private tellEnd(): void {
    for (const { flush } of this.connections) flush();
  }

  /** Passes over a frame that only samples go through, since they need no H and no SINR. */
  private skip(index: number): boolean {
    if (this.recorder || this.options.pace !== 'lockstep') return false;
    const queues = [...this.lockstepClients.queues()];
    const watched = [...this.connections].some(({ queue }) => queue && !queue.lossless);
    if (watched || queues.some((queue) => queue.wants(index))) return false;
    this.framesLately++;
    this.latest = undefined;
    for (const queue of queues) {
      queue.skip();
      this.waveformRequests.settle(queue);
    }
    return true;
  }

  private publish(frame: Frame): void {
    this.framesLately++;
    this.metrics.count(this.timeline.latenessSeconds);
    this.latest = frame;
    this.recorder?.offer(frame);
    for (const queue of this.lockstepClients.queues()) {
      queue.offer(frame);
      this.waveformRequests.settle(queue);
    }
    for (const { queue, flush } of this.connections) {
      if (!queue) continue;
      if (!queue.lossless) queue.offer(frame);
      flush();
    }
  }

  private answer(connection: Connection, request: pb.ClientMessage, bytes: number): void {
    const { requestId, kind } = request;
    const attempt = <T>(action: () => T): { result?: T; refusal?: pb.Refusal.$Properties } => {
      try {
        return { result: action() };
      } catch (error) {
        if (error instanceof RefusalError)
          return { refusal: { code: error.code, message: error.message } };
        if (error instanceof InputError)
          return { refusal: { code: 'invalid', message: error.message } };
        connection.close(CLOSE.serverError, messageOf(error));
        return {};
      }
    };
    const { result: outcome, refusal } = attempt(() => this.carryOut(connection, request));
    const reply = (): void => {
      const status = statusToWire(this.status);
      connection.tell(() => {
        const made = outcome ? attempt(outcome) : { refusal };
        return { reply: { requestId, status, refusal: made.refusal, ...made.result } };
      }, bytes);
    };
    if (outcome && outcome.whenDue) outcome.whenDue(reply);
    else if (requestId !== 0 || refusal || outcome) reply();
    this.timeline.wake();
    if (kind === 'subscribe') connection.offerScores();
    connection.flush();
    const concernsOthers =
      kind === 'subscribe' ? connection.queue?.lossless : kind !== 'ack' && !outcome;
    if (concernsOthers && !refusal) this.announce();
  }

  private carryOut(connection: Connection, request: pb.ClientMessage): ReplyMaker | void {
    const { timeline } = this;
    switch (request.kind) {
      case 'subscribe':
        this.subscribe(connection, request.subscribe!);
        if (request.subscribe!.newest && this.latest) connection.queue!.offer(this.latest);
        return;
      case 'ack':
        if (!connection.queue)
          throw new InputError('there is nothing to acknowledge before Subscribe');
        return connection.queue.acknowledge(Number(request.ack!.sequence));
      case 'transmit':
        return this.linkRequests.transmit(connection.queue, request.transmit!);
      case 'submit':
        return this.linkRequests.submit(connection.queue, request.submit!);
      case 'resetScores':
        return this.linkRequests.reset(connection.queue);
      case 'propagate':
        return this.waveformRequests.propagate(
          connection.queue,
          request.propagate!,
          timeline.nextIndex,
        );
      case 'getPaths':
        return connection.host.paths.accept(request.getPaths!);
      case 'pause':
        return timeline.pause();
      case 'resume':
        return timeline.resume();
      case 'step':
        return timeline.step(request.step!.frames || 1);
      case 'seek':
        return this.seek(connection, Number(request.seek!.index));
      case 'setSpeed':
        return timeline.setSpeed(request.setSpeed!.speed);
    }
  }

  private subscribe(connection: Connection, message: pb.Subscribe): void {
    const subscription = readSubscription(message, this.source.info);
    const name = subscription.lockstepName;
    // Paths that cannot be had are refused now, while that leaves the connection usable.
    connection.host.paths.at(this.latest?.index ?? this.timeline.nextIndex, subscription);
    if (connection.queue) {
      if (name !== connection.queue.subscription.lockstepName) {
        throw new InputError('a connection keeps the lock-step name of its first Subscribe');
      }
      return connection.queue.resubscribe(subscription);
    }
    const { pace, queueBytes } = this.options;
    if (name !== undefined && pace !== 'lockstep') {
      throw new RefusalError(
        'not-lockstep',
        `this server's pace is ${pace}; start it with --pace lockstep`,
      );
    }
    const queue = new FrameQueue(subscription, queueBytes, () => this.droppedFrames++);

    connection.queue = name === undefined ? queue : this.lockstepClients.join(name, queue);
    this.awaitingClient = false;
  }

  private seek(seeker: Connection, index: number): void {
    if (this.lockstepClients.size > 0 && !seeker.queue?.lossless) {
      throw new RefusalError('forbidden', 'only lock-step clients may seek while any is attached');
    }
    this.timeline.seek(index);
    this.latest = undefined;
    // The other lock-step clients still get every frame that was made for them.
    for (const connection of this.connections) {
      connection.toldEnd = false;
      if (!connection.queue?.lossless || connection === seeker) connection.queue?.clear();
    }
    for (const queue of this.lockstepClients.queues())
      this.waveformRequests.afterSeek(queue, queue === seeker.queue);
  }

  private changed(): void {
    this.timeline.wake();
    this.announce();
  }

  private announce(): void {
    const status = statusToWire(this.status);
    for (const connection of this.connections) connection.announce(status);
  }
}
