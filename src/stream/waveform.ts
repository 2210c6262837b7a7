import { InputError, wholeNumber } from '../errors.js';
import { storedScenario } from '../scenario/load.js';
import { firstSampleOf, frameOf } from '../signal/waveform/frame-clock.js';
import { type ImpulseResponse, ImpulseResponses } from '../signal/waveform/impulse-response.js';
import { InputHistory } from '../signal/waveform/input-history.js';
import { decibels, levelProblem, PowerMeter } from '../signal/waveform/input-power.js';
import { maxSegmentLength, Propagator, type Segment } from '../signal/waveform/propagator.js';
import {
  atLevel,
  type InputShape,
  type WaveformChannel,
  type WaveformSettings,
  waveformSettings,
} from '../signal/waveform/settings.js';
import { lengthOf, type SampleBlock, type WaveformOptions } from '../signal/waveform/types.js';
import type { FrameSource, PathReader } from './types.js';

export interface WaveformSource extends Pick<FrameSource, 'range' | 'pathReader'> {
  readonly info: WaveformChannel;
}

/** Fewer samples than this say little of a stream's power. */
const TELLING_SAMPLES = 16;

/** One signal on its way through a source's frames: samples go in, and samples come out. */
export class Waveform {
  /** They are final once the level is known, which is before the first output. */
  settings: WaveformSettings;
  readonly input: InputHistory;
  /** The number of the next output sample. */
  next = 0;
  private readonly readPaths: PathReader;
  private readonly responses: ImpulseResponses;
  private recent: ImpulseResponse[] = [];
  private propagator: Propagator | undefined;
  /** Follows a stream that has no level, until that has been warned of. */
  private meter: PowerMeter | undefined;

  /** Sample 0 is at the time of frame `from`. */
  constructor(
    private readonly source: WaveformSource,
    private readonly options: WaveformOptions,
    from: number,
    private readonly shape: InputShape,
  ) {
    wholeNumber('the first frame', from, source.range[0], source.range[1] - 1);
    // A trace's scenario has not been checked.
    const { scenario } = source.info;
    const channel = { ...source.info, scenario: scenario && storedScenario(scenario) };
    this.settings = waveformSettings(options, channel, from, shape);
    this.readPaths = source.pathReader(this.settings.users);
    this.responses = new ImpulseResponses(this.settings, channel);
    this.input = new InputHistory(shape.ports, shape.name);
    if (this.lacksLevel && options.level === undefined) this.meter = this.newMeter();
  }

  /** There is noise, and no level says what power it is for. */
  get lacksLevel(): boolean {
    return this.settings.noiseVariance > 0 && this.settings.level === undefined;
  }

  newMeter(): PowerMeter {
    return new PowerMeter(this.shape.ports, this.shape.name);
  }

  /** Under the level `measured`, makes this power count as 1. `what` names the samples that have it. */
  takeLevel(power: number, what: string): void {
    if (!this.lacksLevel || this.options.level !== 'measured') return;
    if (power === 0)
      throw new InputError(`${what} is silent, so no level can be measured; give the level in dB`);
    this.settings = atLevel(this.settings, 10 * Math.log10(power));
  }

  /** Takes the next block of a signal whose rest is not known. It may return a warning, once. */
  append(block: SampleBlock): string | undefined {
    if (this.lacksLevel && this.options.level === 'measured' && lengthOf(block) > 0) {
      const first = this.newMeter();
      if (block.ports === this.shape.ports) first.add(block);
      this.takeLevel(first.power, 'the first block');
    }
    this.input.append(block);
    const { meter } = this;
    meter?.add(block);
    if (!meter || meter.activeSamples < TELLING_SAMPLES) return undefined;
    const problem = levelProblem(meter.power, this.settings.noiseVariance);
    if (!problem) return undefined;
    this.meter = undefined;
    return `${problem}; set the option level to ${decibels(meter.power)} or to "measured" for that SNR, or to 0 to keep the noise as it is`;
  }

  /** How many output samples the input so far decides. At its end, `latency` more can be had. */
  get ready(): number {
    return Math.max(0, this.input.end - this.settings.latency - this.next);
  }

  /** The next `length` output samples, after `zeros` zeros. */
  read(length: number, zeros = 0): SampleBlock {
    this.propagator ??= new Propagator(this.settings);
    const { ports, samples } = this.propagator.block(this.segments(length), length, zeros);
    return { ports, samples };
  }

  /** The work for the next `length` output samples, which any thread can do. */
  *segments(length: number): Generator<Segment> {
    const { settings, input } = this;
    const { latency, history } = settings;
    for (const end = this.next + length; this.next < end;) {
      const first = this.next;
      const index = frameOf(settings, first);
      const responses = this.responsesFrom(index);
      const lead = Math.min(history, longestDelay(responses) + latency);
      this.next = Math.min(
        end,
        firstSampleOf(settings, index + 1),
        first + maxSegmentLength(settings),
      );
      const x = input.read(first - lead, lead + this.next - first + latency);
      input.forgetBefore(this.next - history);
      yield { first, length: this.next - first, responses, x, lead };
    }
  }

  private responsesFrom(index: number): ImpulseResponse[] {
    const now = this.response(index);
    if (!now) throw missingFrame(this.settings, index);
    // A source's last frame holds.
    const next = this.settings.between === 'linear' && this.response(index + 1);
    return (this.recent = next ? [now, next] : [now]);
  }

  private response(index: number): ImpulseResponse | undefined {
    const known = this.recent.find((response) => response.index === index);
    if (known || index >= this.source.range[1]) return known;
    const paths = this.readPaths(index);
    return paths && this.responses.of(index, paths);
  }
}

function longestDelay(responses: readonly ImpulseResponse[]): number {
  let longest = 0;
  for (const { echoes } of responses) {
    for (const own of echoes)
      for (const echo of own) longest = Math.max(longest, echo.delaySamples);
  }
  return Math.ceil(longest);
}

export function missingFrame(settings: WaveformSettings, index: number): InputError {
  const samples = firstSampleOf(settings, index);
  return new InputError(
    `the signal outlasts the channel, which has no frame ${index}: ` +
      `from frame ${settings.from} on it carries ${samples} samples at ${settings.sampleRate} samples/s`,
  );
}
