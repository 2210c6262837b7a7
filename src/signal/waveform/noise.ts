import { type GaussianKey, gaussianKey } from '../../kernel/gaussian-key.js';
import type { Kernel, Pointer } from '../../kernel/kernel.js';
import type { RowSums } from '../../kernel/row-sums.js';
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

  constructor(
    private readonly kernel: Kernel,
    { seed, from, downlink, beams, users, ports, noiseVariance }: WaveformSettings,
    private readonly rowBytes: number,
  ) {
    this.key = gaussianKey(`${seed}/waveform/${downlink ? 'downlink' : 'uplink'}/noise/${from}`);
    this.ids = downlink || beams ? users : ports.map(([antenna]) => antenna);
    this.deviation = Math.sqrt(noiseVariance);
    this.counters = kernel.allocate(rowBytes / 2);
    this.white = kernel.allocate(rowBytes * (beams ? users.length : 1));
    this.deviations = kernel.allocate(rowBytes);
    kernel.f32.fill(this.deviation, this.deviations / 4, (this.deviations + rowBytes) / 4);
  }

  /** Adds to `count` samples of each output from sample `first` on: white noise, or `mixing` of it. */
  addTo(out: Pointer, first: number, count: number, mixing: RowSums | undefined): void {
    const { key, counters, white, rowBytes } = this;
    const { loops } = this.kernel;
    loops.countFrom(counters, first, count);
    const upper = Math.floor(first / NOISE_COUNTER_SPAN) << 16;
    this.ids.forEach((id, row) => {
      const drawn = mixing ? white + row * rowBytes : white;
      loops.gaussians(drawn, key[0], key[1], counters, upper | id, count);
      if (!mixing) loops.addScaled(out + row * rowBytes, drawn, count, this.deviation);
    });
    mixing?.addTo(out, rowBytes, white, count, this.deviations);
  }
}
