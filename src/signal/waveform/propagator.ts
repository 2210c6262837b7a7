// Applies impulse responses to samples. With λ the weight of frame i at the time t of a sample,
//   uplink     y_m(t) = Σ_i λ_i(t) Σ_k Σ_p a_mkp(i)·x_k(t − τ_kp(i)) + noise
//   downlink   y_k(t) = Σ_i λ_i(t) Σ_m Σ_p a_mkp(i)·x_m(t − τ_kp(i)) + noise
// for antenna m, user k and path p. A sample's bits depend only on its number, and not on the
// segment or the thread that makes it.
import { Block, Kernel, type Pointer, roundUp } from '../../kernel/kernel.js';
import { FILTER_TAPS } from './delay-filter.js';
import type { ImpulseResponse } from './impulse-response.js';
import { type DelayLine, ResponseFilters, type RowBytes } from './response-filters.js';
import { NOISE_COUNTER_SPAN, WaveformNoise } from './noise.js';
import type { WaveformSettings } from './settings.js';
import type { SampleBlock } from './types.js';

/** Output samples that lie in one frame, with all that is needed to make them. */
export interface Segment {
  readonly first: number;
  readonly length: number;
  /** The frame's response, and the next one's if it fades into that. */
  readonly responses: readonly ImpulseResponse[];
  /** The input's rows, from `lead` samples before the first to `latency` samples after the last. */
  readonly x: Float32Array;
  readonly lead: number;
}

export interface OutputBlock extends SampleBlock {
  /** Σ |y|² over all outputs, without the noise. */
  readonly energy: number;
}

/** Samples that are worked on at a time, so that the rows in use stay in the cache. */
const TILE = { uplink: 128, downlink: 256 };
const SEGMENT_ENTRIES = 2 ** 18;

export function maxSegmentLength({ inputs, outputs }: WaveformSettings): number {
  return roundUp(SEGMENT_ENTRIES / Math.max(inputs, outputs, 16), TILE.downlink);
}

/** Room for `length` samples and for what the loops run over. Rows then fall in different cache sets. */
function rowBytesFor(length: number): number {
  return 8 * roundUp(length, 16) + 128 + 64;
}

export class Propagator {
  private energy = 0;
  private readonly kernel = new Kernel();
  private readonly tile: number;
  private readonly rowBytes: RowBytes;
  private readonly noise: WaveformNoise | undefined;
  private readonly input: Pointer;
  private readonly output: Pointer;
  private readonly weights: Pointer;
  private readonly ones: Pointer;
  private readonly gathered: Pointer;
  private readonly delayed = new Block(this.kernel);
  private frames: ResponseFilters[] = [];
  private lines: DelayLine[] = [];

  constructor(private readonly settings: WaveformSettings) {
    const { kernel } = this;
    const { downlink, inputs, outputs, history, latency, noiseVariance } = settings;
    this.tile = downlink ? TILE.downlink : TILE.uplink;
    const rowBytes = (this.rowBytes = {
      input: rowBytesFor(history + maxSegmentLength(settings) + latency),
      tile: rowBytesFor(this.tile),
    });
    this.input = kernel.allocate(inputs * rowBytes.input);
    this.output = kernel.allocate(outputs * rowBytes.tile);
    this.weights = kernel.allocate(rowBytes.tile);
    const gatheredBytes = rowBytesFor(this.tile + FILTER_TAPS);
    this.gathered = kernel.allocate(gatheredBytes);
    this.ones = kernel.allocate(gatheredBytes);
    kernel.f32.fill(1, this.ones / 4, (this.ones + gatheredBytes) / 4);
    if (noiseVariance > 0) this.noise = new WaveformNoise(kernel, settings, rowBytes.tile);
  }

  /** `zeros` zeros, and then the output of the segments, which have `length` samples together. */
  block(segments: Iterable<Segment>, length: number, zeros = 0): OutputBlock {
    const ports = this.settings.outputs;
    const samples = new Float32Array(2 * ports * (zeros + length));
    this.energy = 0;
    let at = zeros;
    for (const segment of segments) {
      this.apply(segment, samples, at);
      at += segment.length;
    }
    return { ports, samples, energy: this.energy };
  }

  /** Writes the segment to the rows of `y`, from column `at` on. */
  private apply(segment: Segment, y: Float32Array, at: number): void {
    const { first, length, lead } = segment;
    const { outputs } = this.settings;
    this.loadResponses(segment.responses);
    this.loadInput(segment);
    const { f32 } = this.kernel;
    for (let done = 0, count: number; done < length; done += count) {
      const untilWrap = NOISE_COUNTER_SPAN - ((first + done) % NOISE_COUNTER_SPAN);
      count = Math.min(this.tile, length - done, untilWrap);
      this.makeTile(this.input + 8 * (lead + done), first + done, count);
      for (let row = 0; row < outputs; row++) {
        const from = (this.output + row * this.rowBytes.tile) / 4;
        y.set(f32.subarray(from, from + 2 * count), (row * y.length) / outputs + 2 * (at + done));
      }
    }
  }

  private loadResponses(responses: readonly ImpulseResponse[]): void {
    const { kernel, settings, rowBytes, frames: old } = this;
    if (old.length === responses.length && old[0].index === responses[0].index) return;
    const make = (response: ImpulseResponse, before?: ResponseFilters): ResponseFilters =>
      new ResponseFilters(kernel, settings, rowBytes, response, before);
    const [now, next] = responses;
    const first = old.find(({ index }) => index === now.index) ?? make(now, old.at(-1));
    for (const frame of old) if (frame !== first) frame.release();
    this.frames = next ? [first, make(next, first)] : [first];
    const bySlot = new Map(
      this.frames.flatMap(({ lines }) => lines.map((line) => [line.slot, line])),
    );
    this.lines = [...bySlot.values()];
    const slots = this.lines.reduce((most, { slot }) => Math.max(most, slot + 1), 0);
    this.delayed.reserve(slots * rowBytes.tile);
  }

  private loadInput({ x, first, lead }: Segment): void {
    const { inputs, downlink } = this.settings;
    const length = x.length / inputs;
    for (let row = 0; row < inputs; row++) {
      const at = this.input + row * this.rowBytes.input;
      this.kernel.f32.set(x.subarray(row * length, (row + 1) * length), at / 4);
      if (!downlink) this.shiftCarrier(at, row, first - lead, length / 2, 1);
    }
  }

  /** `present` is where sample `first` of the first input is. */
  private makeTile(present: Pointer, first: number, count: number): void {
    const { output, weights, frames } = this;
    const { outputs, downlink, from, samplesPerFrame } = this.settings;
    const { f32, loops } = this.kernel;
    const rowBytes = this.rowBytes.tile;
    for (const line of this.lines) this.delay(line, present, count);
    f32.fill(0, output / 4, (output + outputs * rowBytes) / 4);
    const frame = frames[0].index - from;
    frames.forEach(({ folded, delayed }, later) => {
      if (frames.length === 1) loops.ramp(weights, count, 0, 0, 1);
      else if (later) loops.ramp(weights, count, first, 1 / samplesPerFrame, -frame);
      else loops.ramp(weights, count, first, -1 / samplesPerFrame, frame + 1);
      folded.addTo(output, rowBytes, present, count, weights);
      delayed.addTo(output, rowBytes, this.delayed.pointer, count, weights);
    });
    for (let row = 0; row < outputs; row++) {
      if (downlink) this.shiftCarrier(output + row * rowBytes, row, first, count, -1);
      this.energy += loops.energy(output + row * rowBytes, count);
    }
    this.noise?.addTo(output, first, count, frames[0].noise);
  }

  private delay({ slot, offset, taps, source }: DelayLine, present: Pointer, count: number): void {
    const { gathered } = this;
    const { f32, loops } = this.kernel;
    if (source) {
      f32.fill(0, gathered / 4, gathered / 4 + 2 * (this.tile + FILTER_TAPS));
      source.addTo(gathered, 0, present + offset, count + FILTER_TAPS - 1, this.ones);
    }
    const out = this.delayed.pointer + slot * this.rowBytes.tile;
    loops.filter(out, source ? gathered : present + offset, taps, FILTER_TAPS, count);
  }

  /** The offset acts at the user: on what it sends, and the other way on what it receives. */
  private shiftCarrier(x: Pointer, user: number, first: number, count: number, sign: number): void {
    const { carrierOffsetsHz, sampleRate, startSeconds } = this.settings;
    const offset = sign * carrierOffsetsHz[user];
    if (offset !== 0)
      this.kernel.loops.rotate(x, count, first, offset / sampleRate, (offset * startSeconds) % 1);
  }
}
