import { randomUUID } from 'node:crypto';
import { interval, type SchedulerLike, Subscription } from 'rxjs';
import type { WebSocket } from 'ws';
import { argument } from '../argument-names.js';
import { InputError } from '../errors.js';
import { monotonicScheduler } from '../stream/clock.js';
import { Timeline } from '../stream/timeline.js';
import {
  type Extent,
  EXTENT,
  type Frame,
  type FrameSource,
  type PartialFrame,
} from '../stream/types.js';
import { infoToWire } from '../wire/info.js';
import { RefusalError } from '../wire/request.js';
import { type pb, PROTOCOL_VERSION } from '../wire/schema.js';
import { type Pace, type Status, statusToWire } from '../wire/status.js';
import { Connection } from './clients/connection.js';
import { FrameQueue, type SentFrame } from './clients/frame-queue.js';
import { LockstepClients } from './clients/lockstep-clients.js';
import { MemoryBudget } from './clients/memory-budget.js';
import { PathFeed } from './clients/path-feed.js';
import { readSubscription } from './clients/subscription.js';
import { ControlLog } from './control-log.js';
import { Dispatcher } from './dispatcher.js';
import { PrometheusMetrics } from './http/prometheus.js';
import type { Recorder } from './recorder.js';
import { LinkRequests } from './samples/link-requests.js';
import { looped } from './samples/live-signal.js';
import { SampleThreads } from './samples/scheduler.js';
import { WaveformRequests } from './samples/waveform-requests.js';
import { statusLogger } from './status-log.js';

export interface HubOptions {
  readonly pace: Pace;
  readonly speed?: number;
  readonly from?: number;
  readonly loop?: boolean;
  readonly clients: number;
  readonly graceSeconds: number;
  readonly queueBytes: number;
  readonly readOnlyViewers?: boolean;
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
  private readonly dispatcher: Dispatcher;
  private readonly threads = new SampleThreads();
  private readonly budgets = { viewers: new MemoryBudget(), lockstep: new MemoryBudget() };
  private readonly controlLog: ControlLog;
  private readonly scheduler: SchedulerLike;
  private readonly running = new Subscription();
  private readonly serverId = randomUUID();
  private awaitingClient: boolean;
  private latest: PartialFrame | undefined;
  private accepted = 0;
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
      onVacated: (queue) => this.waveformRequests.forget(queue),
    });
    this.linkRequests = new LinkRequests(source.info, (sent) => {
      if (!sent.frame.H) this.complete(sent, EXTENT.channel);
    });
    this.controlLog = new ControlLog(options.log);
    this.waveformRequests = new WaveformRequests(
      loop && source.nextFrom ? looped(source) : source,
      this.threads,
    );
    // A trace that played to nobody could be over before its first client came.
    this.awaitingClient = source.nextFrom !== undefined;
    this.timeline = new Timeline(source, {
      realtime: pace === 'realtime',
      speed,
      from,
      loop,
      demand: () => this.demand,
      extentAt: (index) => this.extentAt(index),
      skip: (index) => this.skip(index),
      onEnd: () => this.tellEnd(),
      scheduler,
    });
    this.dispatcher = new Dispatcher({
      timeline: this.timeline,
      linkRequests: this.linkRequests,
      waveformRequests: this.waveformRequests,
      controlLog: this.controlLog,
      readOnlyViewers: options.readOnlyViewers,
      status: () => this.status,
      subscribe: (connection, message) => {
        this.subscribe(connection, message);
        if (message.newest && this.latest) connection.queue!.offer(this.latest);
      },
      seek: (connection, index) => this.seek(connection, index),
      announce: () => this.announce(),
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
      ...(this.options.readOnlyViewers && { readOnlyViewers: true }),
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
      this.controlLog.tick(now);
      // A lock-step client may sit at a breakpoint for as long as it likes.
      this.budgets.viewers.evictStalled();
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
    this.threads.close();
    this.controlLog.flush();
  }

  accept(socket: WebSocket, address: string): void {
    const connection: Connection = new Connection(
      socket,
      {
        info: this.source.info,
        readWorld: this.source.worldReader(),
        paths: new PathFeed(this.source),
        threads: this.threads,
        budget: (lockstep) => (lockstep ? this.budgets.lockstep : this.budgets.viewers),
        complete: (sent, extent) => this.complete(sent, extent),
        log: this.options.log,
        scoreboard: () => this.linkRequests.scoreboard,
        ended: () => this.timeline.ended,
        onRequest: (request, bytes) => this.dispatcher.answer(connection, request, bytes),
      },
      `viewer ${++this.accepted}`,
      address,
    );
    this.connections.add(connection);
    socket.on('close', (code) => {
      if (!this.connections.delete(connection)) return;
      const name = connection.queue?.subscription.lockstepName;
      if (name === undefined) return;
      if (connection.leftCleanly(code)) this.lockstepClients.leave(name);
      else this.lockstepClients.hold(name);
      this.changed();
    });
    connection.tell({
      make: () => ({
        hello: {
          protocolVersion: PROTOCOL_VERSION,
          serverId: this.serverId,
          info: infoToWire(this.source.info),
          status: statusToWire(this.status),
        },
      }),
    });
  }

  private get demand(): number {
    if (this.awaitingClient) return 0;
    const credit = this.options.pace === 'lockstep' ? this.lockstepClients.credit : Infinity;
    return Math.min(credit, this.recorder?.credit ?? Infinity);
  }

  /** How much of a frame anyone takes. */
  private extentAt(index: number): Extent {
    let extent: Extent = this.recorder ? EXTENT.metrics : EXTENT.events;
    for (const { queue } of this.connections)
      if (queue) extent = Math.max(extent, queue.extentAt(index)) as Extent;
    return extent;
  }

  /** For a client that joined, or changed its topics, after the frame was made. */
  private complete(sent: SentFrame, extent: Extent): void {
    const { index, events } = sent.frame;
    const made = this.source.remake!(index, extent);
    const dropped = sent.keepsChannel ? undefined : { H: undefined, estimate: undefined };
    sent.frame = Object.assign(made, dropped, { events });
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

  private publish(frame: PartialFrame): void {
    this.framesLately++;
    this.metrics.count(this.timeline.latenessSeconds);
    this.latest = frame;
    this.recorder?.offer(frame as Frame);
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
        `this server's pace is ${pace}; start it with ${argument('pace', 'lockstep')}`,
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
