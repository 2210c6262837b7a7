// One direction of a lock-step client's signal: the offline signal, `latency` samples late.
import { InputError } from '../errors.js';
import { frameOf } from '../signal/frame-clock.js';
import type { InputShape } from '../signal/waveform-settings.js';
import { lengthOf, type SampleBlock, type WaveformOptions } from '../signal/waveform-types.js';
import { missingFrame, Waveform, type WaveformSource } from '../stream/waveform.js';
import { maxWaveformSamples } from '../wire/waveform.js';

export const RESTART_ADVICE = 'ask for a restart to begin a new signal';

export class LiveSignal {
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
  send(x: SampleBlock, options: WaveformOptions, toFollow: number): SampleBlock {
    const { waveform } = this;
    const length = lengthOf(x);
    if (this.failure) throw this.failure;
    this.checkOptions(options);
    this.checkLength(length, toFollow);
    waveform.input.append(x);
    try {
      return waveform.read(waveform.ready, length - waveform.ready);
    } catch (error) {
      if (error instanceof InputError)
        this.failure = new InputError(
          `the signal has ended, since ${error.message}; ${RESTART_ADVICE}`,
        );
      throw error;
    }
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
    pathReader(userIds) {
      const read = source.pathReader(userIds);
      return (index) => read(within(index));
    },
  };
}
