import { type GaussianKey, gaussianKey } from '../../kernel/gaussian-key.js';
import type { Kernel, Pointer } from '../../kernel/kernel.js';
import { RowSums } from '../../kernel/row-sums.js';
import type { ImpulseResponse } from './impulse-response.js';
import type { WaveformSettings } from './settings.js';

/** A tile must not cross a multiple of this, since its samples share their counter's upper part. */
export const NOISE_COUNTER_SPAN = 2 ** 32;

/**
 * Noise that depends only on the seed, the direction, the first frame, the output and the sample's
 * number. The key and the counters are part of what a seed means.
 */
export class WaveformNoise {
  private readonly key: GaussianKey;
  /** The user or the antenna whose noise each row of white noise is. */
  private readonly ids: readonly number[];
  private readonly deviation: number;
  private readonly counters: Pointer;
  private readonly white: Pointer;
  private readonly deviations: Pointer;
  /** With beams on the uplink: from a row of white noise for each user to the outputs. */
  private mixing: { readonly index: number; readonly sums: RowSums } | undefined;
  private upper = 0;
  private count = 0;

  constructor(
    private readonly kernel: Kernel,
    { seed, from, downlink, beams, users, ports, noiseVariance }: WaveformSettings,
    private readonly rowBytes: number,
  ) {
    this.key = gaussianKey(`${seed}/waveform/${downlink ? 'downlink' : 'uplink'}/noise/${from}`);
    this.ids = downlink || beams ? users : ports.map(([antenna]) => antenna);
    this.deviation = Math.sqrt(noiseVariance);
    this.counters = kernel.allocate(rowBytes / 2);
    this.white = kernel.allocate(rowBytes * (beams && !downlink ? users.length : 1));
    this.deviations = kernel.allocate(rowBytes);
    kernel.f32.fill(this.deviation, this.deviations / 4, (this.deviations + rowBytes) / 4);
  }

  /** The noise of beams follows them from knot to knot. */
  load({ index, noiseFactor }: ImpulseResponse): void {
    if (!noiseFactor || this.mixing?.index === index) return;
    const users = this.ids.length;
    this.mixing?.sums.release();
    const sums = new RowSums(this.kernel, noiseFactor.length / (2 * users), (add) => {
      for (let at = 0; at < noiseFactor.length / 2; at++) {
        const [re, im] = [noiseFactor[2 * at], noiseFactor[2 * at + 1]];
        if (re !== 0 || im !== 0) add(Math.floor(at / users), (at % users) * this.rowBytes, re, im);
      }
    });
    this.mixing = { index, sums };
  }

  /** Moves to `count` samples from sample `first` on. */
  begin(first: number, count: number): void {
    this.kernel.loops.countFrom(this.counters, first, count);
    [this.upper, this.count] = [Math.floor(first / NOISE_COUNTER_SPAN) << 16, count];
    if (this.mixing) this.ids.forEach((id, row) => this.draw(this.white + row * this.rowBytes, id));
  }

  addTo(samples: Pointer, output: number): void {
    const { white, count } = this;
    if (this.mixing) return this.mixing.sums.addTo(samples, output, white, count, this.deviations);
    this.draw(white, this.ids[output]);
    this.kernel.loops.addScaled(samples, white, count, this.deviation);
  }

  private draw(out: Pointer, id: number): void {
    const { key, counters, upper, count } = this;
    this.kernel.loops.gaussians(out, key[0], key[1], counters, upper | id, count);
  }
}
