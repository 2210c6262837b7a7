// Sends samples through three stages: the users' carrier offsets, the channel, and the noise. On the
// downlink the offsets follow the channel. With λ the weight of knot i at the time t of a sample,
//   uplink     y_m(t) = Σ_i λ_i(t) Σ_k Σ_p a_mkp(i)·x_k(t − τ_kp(i)) + noise
//   downlink   y_k(t) = Σ_i λ_i(t) Σ_m Σ_p a_mkp(i)·x_m(t − τ_kp(i)) + noise
// for antenna m, user k and path p. A segment's bits do not depend on the thread that makes it.
import { Kernel, type Pointer, roundUp } from '../../kernel/kernel.js';
import { LANES } from '../../kernel/spectrum-loops.js';
import { shiftCarrier } from './carrier-offsets.js';
import { DelayLines } from './delay-lines.js';
import { NOISE_COUNTER_SPAN, WaveformNoise } from './noise.js';
import { OverlapSave } from './overlap-save.js';
import { planOf } from './route-cost.js';
import { maxSegmentLength, type Route, rowBytesFor, type Stretch } from './route.js';
import type { WaveformSettings } from './settings.js';
import type { SampleBlock } from './types.js';

/** A stretch with all that is needed to make it. */
export interface Segment extends Stretch {
  /** The input's rows, from `lead` samples before the first to `latency` samples after the last. */
  readonly x: readonly Float32Array[];
}

export interface OutputBlock extends SampleBlock {
  /** Σ |y|² over all outputs, without the noise. */
  readonly energy: number;
}

/** The segment with a copy of its input, which later samples leave alone and another thread can take. */
export function detached(segment: Segment): Segment {
  const { length } = segment.x[0];
  const all = new Float32Array(segment.x.length * length);
  segment.x.forEach((row, i) => all.set(row, i * length));
  return { ...segment, x: segment.x.map((_, i) => all.subarray(i * length, (i + 1) * length)) };
}

export class Propagator {
  private readonly kernel = new Kernel();
  private readonly inputBytes: number;
  private readonly input: Pointer;
  private readonly weights: Pointer;
  private readonly lines: DelayLines;
  private spectra: OverlapSave | undefined;
  private readonly noise: WaveformNoise | undefined;

  constructor(private readonly settings: WaveformSettings) {
    const { kernel } = this;
    const { inputs, history, latency, noiseVariance } = settings;
    const longest = maxSegmentLength(settings);
    this.inputBytes = rowBytesFor(history + longest + latency);
    const [used, all] = [inputs, roundUp(inputs, LANES)].map((rows) => rows * this.inputBytes);
    this.input = kernel.allocate(all);
    kernel.f32.fill(0, (this.input + used) / 4, (this.input + all) / 4);
    this.weights = kernel.allocate(rowBytesFor(longest));
    this.lines = new DelayLines(kernel, settings, this.inputBytes);
    if (noiseVariance > 0) this.noise = new WaveformNoise(kernel, settings, rowBytesFor(longest));
  }

  /** The output of segments that have `length` samples together. It is written to the start of `room`, if given. */
  block(segments: Iterable<Segment>, length: number, room?: Float32Array): OutputBlock {
    const ports = this.settings.outputs;
    const samples = room?.subarray(0, 2 * ports * length) ?? new Float32Array(2 * ports * length);
    let [at, energy] = [0, 0];
    for (const segment of segments) {
      energy += this.apply(segment, samples, at);
      at += segment.length;
    }
    return { ports, samples, energy };
  }

  /** Writes the segment to the rows of `y`, from column `at` on, and gives its energy. */
  private apply(segment: Segment, y: Float32Array, at: number): number {
    const { kernel, settings, noise, weights } = this;
    const { outputs, downlink, samplesPerFrame } = settings;
    const { length, lead, knot, knotsPerFrame, responses } = segment;
    const route = this.routeFor(segment);
    const most = route.load(segment);
    noise?.load(responses[0]);
    this.loadInput(segment);
    let energy = 0;
    for (let done = 0, count: number; done < length; done += count) {
      const first = segment.first + done;
      count = Math.min(most, length - done, NOISE_COUNTER_SPAN - (first % NOISE_COUNTER_SPAN));
      if (responses.length === 1) kernel.loops.ramp(weights, count, 0, 0, 0);
      else kernel.loops.ramp(weights, count, first, knotsPerFrame / samplesPerFrame, -knot);
      noise?.begin(first, count);
      route.apply({ present: this.input + 8 * (lead + done), count, weights }, (output, row) => {
        if (downlink) shiftCarrier(kernel, settings, output, row, first, count);
        energy += kernel.loops.energy(row, count);
        noise?.addTo(row, output);
        y.set(
          kernel.f32.subarray(row / 4, row / 4 + 2 * count),
          (output * y.length) / outputs + 2 * (at + done),
        );
      });
    }
    return energy;
  }

  private routeFor(segment: Segment): Route {
    const { size } = planOf(this.settings, segment);
    if (!size) return this.lines;
    if (this.spectra?.size === size) return this.spectra;
    this.spectra?.release();
    return (this.spectra = new OverlapSave(this.kernel, this.settings, this.inputBytes, size));
  }

  private loadInput({ x, first, lead }: Segment): void {
    const { kernel, settings } = this;
    x.forEach((samples, row) => {
      const at = this.input + row * this.inputBytes;
      kernel.f32.set(samples, at / 4);
      if (!settings.downlink)
        shiftCarrier(kernel, settings, row, at, first - lead, samples.length / 2);
    });
  }
}
