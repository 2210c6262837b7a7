// One direction of a lock-step client's signal: the offline signal, `latency` samples late.
import { InputError, messageOf } from '../../errors.js';
import { frameOf } from '../../signal/waveform/frame-clock.js';
import { detached, type Segment } from '../../signal/waveform/propagator.js';
import type { InputShape } from '../../signal/waveform/settings.js';
import { lengthOf, type SampleBlock, type WaveformOptions } from '../../signal/waveform/types.js';
import type { WaveformSource } from '../../stream/between-frames.js';
import { missingFrame } from '../../stream/knots.js';
import { Waveform } from '../../stream/waveform.js';
import { maxWaveformSamples } from '../../wire/waveform.js';
import { forgetSignal } from './job-kinds.js';
import type { WorkShare } from './scheduler.js';

export const RESTART_ADVICE = 'ask for a restart to begin a new signal';

let signalsMade = 0;

export class LiveSignal {
  private readonly id = signalsMade++;
  private readonly waveform: Waveform;
  /** Set if the channel failed after samples were taken in. */
  private failure: InputError | undefined;

  constructor(
    private readonly source: WaveformSource,
    private readonly options: WaveformOptions,
    from: number,
    shape: InputShape,
  ) {
    this.waveform = new Waveform(source, options, from, shape);
  }

  get latency(): number {
    return this.waveform.settings.latency;
  }

  /** Frames from the signal's first: to that of the next sample in, and of the last one in and out. */
  get progress(): { next: number; lastIn: number; lastOut: number } {
    const { settings, input, next } = this.waveform;
    const framesTo = (sample: number): number =>
      sample < 0 ? -1 : frameOf(settings, sample) - settings.from;
    return {
      next: framesTo(input.end),
      lastIn: framesTo(input.end - 1),
      lastOut: framesTo(next - 1),
    };
  }

  /** As many samples as x has. A block that is refused changes nothing. */
  async send(
    x: SampleBlock,
    options: WaveformOptions,
    toFollow: number,
    work: WorkShare,
  ): Promise<SampleBlock & { warning?: string }> {
    const { waveform } = this;
    const length = lengthOf(x);
    if (this.failure) throw this.failure;
    this.checkOptions(options);
    this.checkLength(length, toFollow);
    const warning = waveform.append(x);
    try {
      return { ...(await this.read(length, work)), warning };
    } catch (error) {
      this.failure = new InputError(
        `the signal has ended, since ${messageOf(error)}; ${RESTART_ADVICE}`,
      );
      throw error;
    }
  }

  close(): void {
    forgetSignal(this.id);
  }

  /** The output that is ready, after enough zeros to make `length` samples. Each segment is a job. */
  private async read(length: number, work: WorkShare): Promise<SampleBlock> {
    const { settings, ready } = this.waveform;
    const ports = settings.outputs;
    const segments = this.waveform.segments(ready);
    let y: Float32Array | undefined;
    for (let at = length - ready; at < length;) {
      const segment = await work.inline(() => detached(segments.next().value as Segment));
      const input = { signal: this.id, settings, segment };
      const { samples } = await work.run({ kind: 'segment', input });
      if (segment.length === length) return { ports, samples };
      const row = 2 * segment.length;
      y ??= new Float32Array(2 * ports * length);
      for (let port = 0; port < ports; port++)
        y.set(samples.subarray(port * row, (port + 1) * row), 2 * (port * length + at));
      at += segment.length;
    }
    return { ports, samples: y ?? new Float32Array(2 * ports * length) };
  }

  private checkOptions(options: WaveformOptions): void {
    for (const key of Object.keys(options) as (keyof WaveformOptions)[]) {
      if (JSON.stringify(options[key]) === JSON.stringify(this.options[key])) continue;
      const name = key === 'sampleRate' ? 'the sample rate' : key;
      throw new InputError(
        `${name} cannot change within a signal; give the same options in every call, or ${RESTART_ADVICE}`,
      );
    }
  }

  private checkLength(length: number, toFollow: number): void {
    const { settings, input } = this.waveform;
    const most = maxWaveformSamples(settings.inputs, settings.outputs, settings.samplesPerFrame);
    if (length > most)
      throw new InputError(
        `one request may have ${most} samples with these settings, not ${length}`,
      );
    const end = input.end + length - settings.latency;
    if (end + toFollow <= 0) return;
    const { source } = this;
    if (frameOf(settings, end + toFollow - 1) >= source.range[1])
      throw missingFrame(settings, source.range[1]);
  }
}

/** A trace that starts again at its end, with indices that go on rising. */
export function looped(source: WaveformSource): WaveformSource {
  const [first, end] = source.range;
  const within = (index: number): number => first + ((index - first) % (end - first));
  return {
    info: source.info,
    range: [first, Number.MAX_SAFE_INTEGER],
    repeated: within,
    scenarioCheck: (userIds) => source.scenarioCheck!(userIds),
    pathReader(userIds) {
      const read = source.pathReader(userIds);
      return (index) => read(within(index));
    },
  };
}
