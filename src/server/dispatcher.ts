import { argument } from '../argument-names.js';
import { InputError } from '../errors.js';
import type { Timeline } from '../stream/timeline.js';
import { RefusalError } from '../wire/request.js';
import type { pb } from '../wire/schema.js';
import { type Status, statusToWire } from '../wire/status.js';
import type { Connection } from './clients/connection.js';
import { type ControlLog, describeControl } from './control-log.js';
import type { LinkRequests } from './samples/link-requests.js';
import type { ReplyData, ReplyMaker } from './samples/reply.js';
import type { WaveformRequests } from './samples/waveform-requests.js';

/** What requests act on. */
export interface DispatcherHost {
  readonly timeline: Timeline;
  readonly linkRequests: LinkRequests;
  readonly waveformRequests: WaveformRequests;
  readonly controlLog: ControlLog;
  readonly readOnlyViewers?: boolean;
  status(): Status;
  subscribe(connection: Connection, message: pb.Subscribe): void;
  seek(connection: Connection, index: number): void;
  /** Sends the status to every client. */
  announce(): void;
}

type Outcome = Promise<ReplyMaker> | ReplyMaker | void;

/** Any error that is not the client's fault ends its connection instead. */
function refusalFor(error: unknown, connection: Connection): pb.Refusal.$Properties | undefined {
  if (error instanceof RefusalError) return { code: error.code, message: error.message };
  if (error instanceof InputError) return { code: 'invalid', message: error.message };
  connection.fail(error);
  return undefined;
}

/** Passes each request to whatever carries it out, and replies or refuses. */
export class Dispatcher {
  constructor(private readonly host: DispatcherHost) {}

  /** Returns a promise if the client's next request has to wait. */
  answer(
    connection: Connection,
    request: pb.ClientMessage,
    bytes: number,
  ): Promise<unknown> | undefined {
    const conclude = (outcome: ReplyMaker | void, refusal?: pb.Refusal.$Properties): void =>
      this.conclude(connection, request, bytes, outcome, refusal);
    const refuse = (error: unknown): void => conclude(undefined, refusalFor(error, connection));
    let outcome: Outcome;
    try {
      outcome = this.carryOutIfAllowed(connection, request);
    } catch (error) {
      refuse(error);
      return undefined;
    }
    if (outcome instanceof Promise) return outcome.then(conclude, refuse);
    conclude(outcome);
    return connection.queue && this.host.waveformRequests.pending(connection.queue);
  }

  private conclude(
    connection: Connection,
    { requestId, kind }: pb.ClientMessage,
    heldBytes: number,
    outcome: ReplyMaker | void,
    refusal?: pb.Refusal.$Properties,
  ): void {
    const reply = (): void => {
      const status = statusToWire(this.host.status());
      const message = (
        rest: ReplyData | Pick<pb.Reply.$Properties, 'refusal'>,
      ): pb.ServerMessage.$Properties => ({
        reply: { requestId, status, ...rest },
      });
      const make = (): ReturnType<typeof message> | Promise<ReturnType<typeof message>> => {
        const made = outcome ? outcome(connection.work) : { refusal };
        if (!(made instanceof Promise)) return message(made);
        return made.then(message, (error) => message({ refusal: refusalFor(error, connection) }));
      };
      connection.tell({ make, heldBytes, madeBytes: outcome ? outcome.bytes : 0 });
    };
    if (outcome && outcome.whenDue) outcome.whenDue(reply);
    else if (requestId !== 0 || refusal || outcome) reply();
    this.host.timeline.wake();
    if (kind === 'subscribe') connection.offerScores();
    connection.flush();
    const concernsOthers = kind === 'subscribe' ? connection.lockstep : kind !== 'ack' && !outcome;
    if (concernsOthers && !refusal) this.host.announce();
  }

  private carryOutIfAllowed(connection: Connection, request: pb.ClientMessage): Outcome {
    const control = describeControl(request, this.host.timeline.nextIndex);
    if (control && this.host.readOnlyViewers && !connection.lockstep) {
      throw new RefusalError(
        'forbidden',
        `this server was started with ${argument('readOnlyViewers')}, so a viewer may not pause, resume, step, seek or set the speed`,
      );
    }
    const outcome = this.carryOut(connection, request);
    if (control) this.host.controlLog.note(`${connection.who} ${control}`);
    return outcome;
  }

  private carryOut(connection: Connection, request: pb.ClientMessage): Outcome {
    const { timeline, linkRequests, waveformRequests } = this.host;
    switch (request.kind) {
      case 'subscribe':
        return this.host.subscribe(connection, request.subscribe!);
      case 'ack':
        if (!connection.queue)
          throw new InputError('there is nothing to acknowledge before Subscribe');
        return connection.queue.acknowledge(Number(request.ack!.sequence));
      case 'transmit':
        return linkRequests.transmit(connection.queue, request.transmit!);
      case 'submit':
        return linkRequests.submit(connection.queue, request.submit!, connection.viewerName);
      case 'resetScores':
        return linkRequests.reset(connection.queue);
      case 'propagate':
        return waveformRequests.propagate(connection.queue, request.propagate!, timeline.nextIndex);
      case 'getPaths':
        return connection.host.paths.accept(request.getPaths!);
      case 'pause':
        return timeline.pause();
      case 'resume':
        return timeline.resume();
      case 'step':
        return timeline.step(request.step!.frames || 1);
      case 'seek':
        return this.host.seek(connection, Number(request.seek!.index));
      case 'setSpeed':
        return timeline.setSpeed(request.setSpeed!.speed);
    }
  }
}
