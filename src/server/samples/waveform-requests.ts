// Answers Propagate. A signal reads the paths for itself, so neither direction waits for the other.
// The stream is then made to follow: the client's queue lets go of the frames that the samples have
// passed, and the reply is held until the stream has caught up, so that a pause or a slower
// lock-step client holds the samples back as it would the frames.
import { InputError } from '../../errors.js';
import { lengthOf, type SampleBlock, type WaveformOptions } from '../../signal/waveform/types.js';
import type { WaveformSource } from '../../stream/between-frames.js';
import { floatsOf } from '../../wire/bytes.js';
import { arrayToWire } from '../../wire/link.js';
import { RefusalError } from '../../wire/request.js';
import type { pb } from '../../wire/schema.js';
import { waveformOptionsFromWire } from '../../wire/waveform.js';
import type { Position } from '../clients/frame-places.js';
import type { FrameQueue } from '../clients/frame-queue.js';
import { LiveSignal, RESTART_ADVICE } from './live-signal.js';
import type { ReplyMaker } from './reply.js';
import { type SampleThreads, WorkShare } from './scheduler.js';

interface Answer {
  readonly serial: number;
  readonly propagated: pb.Propagated.$Properties;
  /** The reply waits for the frame at this place. */
  place: number;
  send?: () => void;
}

/** One lock-step client's signals. Like its queue, they outlive its connection. */
class ClientSignals {
  /** The uplink's and the downlink's. */
  private signals: LiveSignal[] = [];
  private readonly answers: Answer[] = [];
  private start: Position | undefined;
  private movedByOther = false;
  private seeks = 0;
  /** Settles when the request in hand is done, which goes on if its connection is lost. */
  busy: Promise<unknown> | undefined;

  constructor(
    private readonly source: WaveformSource,
    private readonly queue: FrameQueue,
    private readonly work: WorkShare,
  ) {}

  async answer(request: pb.Propagate, nextIndex: number): Promise<Answer> {
    const { settings } = request;
    if (!settings) throw new InputError('Propagate needs its settings');
    const direction = Number(settings.downlink);
    const serial = Number(request.serial);
    const last = this.answers.at(direction);
    // Whoever did not wait for the last reply gets it now.
    if (last) release(last);
    if (serial !== 0 && last?.serial === serial) return last;
    return this.send(request, direction, nextIndex);
  }

  settle(): void {
    this.answers.forEach((answer) => {
      if (answer.place < this.queue.places.offered) release(answer);
    });
  }

  /** The stream has jumped, so the signals cannot go on. */
  afterSeek(own: boolean): void {
    this.movedByOther = !own && (this.movedByOther || (this.start ?? this.busy) !== undefined);
    this.seeks++;
    this.replaceSignals([]);
    this.start = undefined;
    this.queue.places.forgetSamples();
    this.answers.forEach((answer) => (answer.place = -1));
    this.settle();
  }

  close(): void {
    this.work.stop();
    this.replaceSignals([]);
  }

  private replaceSignals(signals: LiveSignal[]): void {
    if (signals !== this.signals) this.signals.forEach((signal) => signal.close());
    this.signals = signals;
  }

  private async send(request: pb.Propagate, direction: number, nextIndex: number): Promise<Answer> {
    const { queue, seeks } = this;
    const x = blockOf(request.x);
    const options = this.optionsOf(request.settings!);
    if (!request.restart) this.checkInStep();
    const signals = request.restart ? [] : this.signals;
    const start = (!request.restart && this.start) || queue.present(nextIndex);
    const shape = { ports: x.ports, length: lengthOf(x), name: 'x' };
    const signal = signals[direction] ?? new LiveSignal(this.source, options, start.index, shape);
    const y = await signal.send(x, options, Number(request.samplesToFollow), this.work);
    const propagated = {
      y: arrayToWire(y.samples, [y.ports, lengthOf(y)]),
      latency: signal.latency,
      startIndex: start.index,
      warning: y.warning,
    };
    const answer = (this.answers[direction] = {
      serial: Number(request.serial),
      propagated,
      place: -1,
    });
    // The samples came before the seek, so they are answered, but they no longer move the stream.
    if (seeks !== this.seeks) return answer;

    signals[direction] = signal;
    this.replaceSignals(signals);
    [this.start, this.movedByOther] = [start, false];
    const { next, lastIn, lastOut } = signal.progress;
    queue.places.reached = Math.max(queue.places.reached, start.place + lastIn + 1);
    queue.pass(start.place + next, Number(request.seenSequence));
    answer.place = start.place + lastOut;
    return answer;
  }

  private optionsOf(settings: pb.WaveformSettings): WaveformOptions {
    const options = waveformOptionsFromWire(settings);
    return settings.users.length > 0
      ? options
      : { ...options, users: [...(this.queue.subscription.users ?? [])] };
  }

  /** Otherwise y would come from another frame than the one that the program believes. */
  private checkInStep(): void {
    if (this.movedByOther)
      throw new RefusalError(
        'moved',
        `another client has moved the stream with a seek; ${RESTART_ADVICE}`,
      );
    if (!this.start) return;
    const frames = Math.max(...this.signals.flatMap(({ progress }) => progress.next));
    if (this.queue.places.done <= this.start.place + frames) return;
    throw new InputError(
      `the samples are still in frame ${this.start.index + frames}, and this client has taken later frames; send all of a frame's samples before taking the next, or ${RESTART_ADVICE}`,
    );
  }
}

function release(answer: Answer): void {
  const { send } = answer;
  answer.send = undefined;
  send?.();
}

function blockOf(x: pb.ComplexArray | null | undefined): SampleBlock {
  if (x?.shape.length !== 2 || x.shape[0] === 0)
    throw new InputError('Propagate needs x, as ports × samples');
  const [ports, length] = x.shape;
  if (x.data.length !== 8 * ports * length)
    throw new InputError(
      `x must have ${8 * ports * length} bytes for its shape, not ${x.data.length}`,
    );
  return { ports, samples: floatsOf(x.data) };
}

export class WaveformRequests {
  private readonly clients = new Map<FrameQueue, ClientSignals>();

  constructor(
    private readonly source: WaveformSource,
    private readonly threads: SampleThreads,
  ) {}

  /** `nextIndex` is the stream's next frame. */
  async propagate(
    queue: FrameQueue | undefined,
    request: pb.Propagate,
    nextIndex: number,
  ): Promise<ReplyMaker> {
    if (!queue?.lossless)
      throw new RefusalError('not-lockstep', 'only a lock-step client may send waveforms');
    const client = this.of(queue);
    const answering = client.answer(request, nextIndex);
    const done = (): void => (client.busy = undefined);
    client.busy = answering.then(done, done);
    const answer = await answering;
    const make: ReplyMaker = () => ({
      propagated: { ...answer.propagated, acknowledgedSequence: queue.acknowledged },
    });
    make.whenDue = (send) => {
      answer.send = send;
      client.settle();
    };
    return make;
  }

  /** What a client that rejoins must wait for, before its requests are carried out. */
  pending(queue: FrameQueue): Promise<unknown> | undefined {
    return this.clients.get(queue)?.busy;
  }

  /** Ends the signals of a client that has lost or given up its place. */
  forget(queue: FrameQueue): void {
    this.clients.get(queue)?.close();
    this.clients.delete(queue);
  }

  /** Sends the replies that waited for the frame just offered to this queue. */
  settle(queue: FrameQueue): void {
    this.clients.get(queue)?.settle();
  }

  afterSeek(queue: FrameQueue, own: boolean): void {
    this.of(queue).afterSeek(own);
  }

  private of(queue: FrameQueue): ClientSignals {
    if (!this.clients.has(queue)) {
      const work = new WorkShare(this.threads, () => true);
      this.clients.set(queue, new ClientSignals(this.source, queue, work));
    }
    return this.clients.get(queue)!;
  }
}
