import { InputError, wholeNumber } from '../errors.js';
import { storedScenario } from '../scenario/load.js';
import { firstSampleAt } from '../signal/waveform/frame-clock.js';
import { InputHistory } from '../signal/waveform/input-history.js';
import { decibels, levelProblem, PowerMeter } from '../signal/waveform/input-power.js';
import { Propagator, type Segment } from '../signal/waveform/propagator.js';
import { maxSegmentLength } from '../signal/waveform/route.js';
import {
  atLevel,
  type InputShape,
  portSettings,
  type WaveformSettings,
} from '../signal/waveform/settings.js';
import { lengthOf, type SampleBlock, type WaveformOptions } from '../signal/waveform/types.js';
import { betweenFrames, type WaveformSource } from './between-frames.js';
import { Knots } from './knots.js';

/** Fewer samples than this say little of a stream's power. */
const TELLING_SAMPLES = 16;

/** One signal on its way through a source's frames: samples go in, and samples come out. */
export class Waveform {
  /** They are final once the level is known, which is before the first output. */
  settings: WaveformSettings;
  readonly input: InputHistory;
  /** The number of the next output sample. */
  next = 0;
  private readonly knots: Knots;
  private propagator: Propagator | undefined;
  /** Follows a stream that has no level, until that has been warned of. */
  private meter: PowerMeter | undefined;

  /** Sample 0 is at the time of frame `from`. */
  constructor(
    source: WaveformSource,
    private readonly options: WaveformOptions,
    from: number,
    private readonly shape: InputShape,
  ) {
    wholeNumber('the first frame', from, source.range[0], source.range[1] - 1);
    // A trace's scenario has not been checked.
    const { scenario } = source.info;
    const channel = { ...source.info, scenario: scenario && storedScenario(scenario) };
    const ports = portSettings(options, channel, from, shape);
    this.settings = { ...ports, ...betweenFrames(source, channel, ports, options.between) };
    this.knots = new Knots(source, channel, this.settings);
    this.input = new InputHistory(shape.ports, ports.history, shape.name);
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
    const { meter } = this;
    if (block.ports === this.shape.ports) meter?.add(block);
    this.input.append(block, meter !== undefined);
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

  /** The next `length` output samples. */
  read(length: number): SampleBlock {
    this.propagator ??= new Propagator(this.settings);
    const { ports, samples } = this.propagator.block(this.segments(length), length);
    return { ports, samples };
  }

  /** The work for the next `length` output samples, which holds until more input comes. */
  *segments(length: number): Generator<Segment> {
    const { settings, input } = this;
    const { latency, history } = settings;
    for (const end = this.next + length; this.next < end;) {
      const first = this.next;
      const { knot, knotsPerFrame, responses } = this.knots.around(first);
      const lead = Math.min(
        history,
        Math.max(...responses.map((each) => each.longestDelay)) + latency,
      );
      this.next = Math.min(
        end,
        firstSampleAt({ ...settings, knotsPerFrame }, knot + 1),
        first + maxSegmentLength(settings),
      );
      const x = input.read(first - lead, lead + this.next - first + latency);
      input.forgetBefore(this.next - history);
      yield { first, length: this.next - first, knot, knotsPerFrame, responses, x, lead };
    }
  }
}
