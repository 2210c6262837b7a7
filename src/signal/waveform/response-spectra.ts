// One response as a spectrum for each user and each quad of ports that it reaches. A quad is four
// neighbouring rows of the array's side, which mostly hear the same users.
import type { Fft } from '../../kernel/fft.js';
import { Block, type Kernel, type Pointer } from '../../kernel/kernel.js';
import { LANES, POINT_BYTES } from '../../kernel/spectrum-loops.js';
import { delayFilter } from './delay-filter.js';
import type { Echo, ImpulseResponse } from './impulse-response.js';
import type { WaveformSettings } from './settings.js';

export const quadsIn = (rows: number): number => Math.ceil(rows / LANES);

/** Where a row's lane begins, if each quad of rows takes `quadBytes`. */
export function laneOf(row: number, quadBytes: number): number {
  return Math.floor(row / LANES) * quadBytes + 4 * (row % LANES);
}

/** A sum is for a quad of outputs on the uplink, with a term for each user, and the other way round on the downlink. */
export class ResponseSpectra {
  readonly index: number;
  /** The number of each sum's first term, and then that of all terms. */
  private readonly starts: Uint32Array;
  /** For each sum, bins × terms points. */
  private readonly spectra: Block;
  /** For each term, where the spectrum of its input is. */
  private readonly inputs: Block;

  /** The spectra of the input take `quadBytes` for each quad. */
  constructor(
    private readonly kernel: Kernel,
    private readonly fft: Fft,
    private readonly settings: WaveformSettings,
    quadBytes: number,
    response: ImpulseResponse,
  ) {
    const { downlink, outputs } = settings;
    this.index = response.index;
    const starts = (this.starts = new Uint32Array(1 + (downlink ? outputs : quadsIn(outputs))));
    response.reached.forEach((quads, user) => {
      for (const quad of quads.keys()) starts[1 + (downlink ? user : quad)]++;
    });
    for (let sum = 1; sum < starts.length; sum++) starts[sum] += starts[sum - 1];
    [this.spectra, this.inputs] = [new Block(kernel), new Block(kernel)];
    this.spectra.reserve(starts.at(-1)! * fft.size * POINT_BYTES);
    this.inputs.reserve(4 * starts.at(-1)!);

    const [delays, gains] = [new Block(kernel), new Block(kernel)];
    const [placeOf, next] = [this.delaySpectra(response, delays), starts.slice()];
    response.reached.forEach((quads, user) => {
      const count = [...quads.values()].reduce((sum, echoes) => sum + echoes, 0);
      const points = gains.reserve((POINT_BYTES + 4) * count);
      const list = points + POINT_BYTES * count;
      this.sortGains(response, user, points, list, placeOf);
      let first = 0;
      for (const [quad, echoes] of quads) {
        const sum = downlink ? user : quad;
        const [term, terms] = [next[sum]++, starts[sum + 1] - starts[sum]];
        kernel.u32[this.inputs.pointer / 4 + term] = downlink
          ? quad * quadBytes
          : laneOf(user, quadBytes);
        // The bins take the place of blocks here.
        const out = this.spectra.pointer + POINT_BYTES * (starts[sum] * (fft.size - 1) + term);
        const h = points + POINT_BYTES * first;
        kernel.loops.spreadSums(
          out,
          POINT_BYTES * terms,
          h,
          list + 4 * first,
          echoes,
          delays.pointer,
          1,
          fft.size,
        );
        first += echoes;
      }
    });
    delays.release();
    gains.release();
  }

  /** Makes one sum in the bins from `first` on, for all blocks. `x` has bins × blocks points for each quad. */
  sum(
    out: Pointer,
    blockBytes: number,
    sum: number,
    x: Pointer,
    blocks: number,
    first: number,
    bins: number,
  ): void {
    const { loops } = this.kernel;
    const start = this.starts[sum];
    const terms = this.starts[sum + 1] - start;
    (this.settings.downlink ? loops.gatherSums : loops.spreadSums)(
      out + POINT_BYTES * first,
      blockBytes,
      this.spectra.pointer + POINT_BYTES * (start * this.fft.size + first * terms),
      this.inputs.pointer + 4 * start,
      terms,
      x + POINT_BYTES * first * blocks,
      bins,
      blocks,
    );
  }

  release(): void {
    this.spectra.release();
    this.inputs.release();
  }

  /** Transforms the filter of each delay, with the factor that the inverse transform lacks. */
  private delaySpectra({ echoes }: ImpulseResponse, memory: Block): (echo: Echo) => number {
    const { kernel, fft } = this;
    const delays = [...new Set(echoes.flat().map(({ delaySamples }) => delaySamples))];
    const quadBytes = POINT_BYTES * (fft.size + 2);
    const bytes = quadsIn(delays.length) * quadBytes;
    const start = memory.reserve(bytes);
    const { f32 } = kernel;
    f32.fill(0, start / 4, (start + bytes) / 4);
    const places = new Map(delays.map((delay, i) => [delay, laneOf(i, quadBytes)]));
    for (const [delay, place] of places) {
      const { oldest, taps } = delayFilter(delay);
      for (let i = 0; i < taps.length; i++)
        f32[(start + place + POINT_BYTES * ((oldest - i) & (fft.size - 1))) / 4] =
          taps[i] / fft.size;
    }
    for (let at = 0; at < bytes; at += quadBytes) fft.forward(start + at);
    return ({ delaySamples }) => places.get(delaySamples)!;
  }

  /** Lays out a user's gains quad by quad, as a point for each echo, with the place of its delay in `list`. */
  private sortGains(
    response: ImpulseResponse,
    user: number,
    points: Pointer,
    list: Pointer,
    placeOf: (echo: Echo) => number,
  ): void {
    const { ports, gains } = response;
    const { f32, u32 } = this.kernel;
    f32.fill(0, points / 4, list / 4);
    const next: number[] = [];
    let count = 0;
    for (const [quad, echoes] of response.reached[user]) {
      next[quad] = count;
      count += echoes;
    }
    for (const echo of response.echoes[user]) {
      const place = placeOf(echo);
      for (let at = echo.first, quad = -1, point = 0; at < echo.end; at++) {
        const port = ports[at];
        if (port >> 2 !== quad) {
          const item = next[(quad = port >> 2)]++;
          u32[(list >>> 2) + item] = place;
          point = (points + POINT_BYTES * item) >>> 2;
        }
        f32[point + (port & 3)] = gains[2 * at];
        f32[point + (port & 3) + LANES] = gains[2 * at + 1];
      }
    }
  }
}
