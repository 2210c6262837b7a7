// One frame's impulse response as sums and filters in a kernel's memory. An echo takes one of two
// routes. Its signal is delayed once and then shared out over its ports, so that the cost follows
// the visibility regions. Or its taps are folded into one filter for each pair of ports, which is
// cheaper with few ports. The routes round differently, so the choice between them must not depend
// on which antennas, or on the downlink which users, are asked for.
import { Block, type Kernel, type Pointer } from '../../kernel/kernel.js';
import { RowSums, type Terms } from '../../kernel/row-sums.js';
import { type DelayFilter, delayFilter, FILTER_TAPS } from './delay-filter.js';
import type { Echo, ImpulseResponse } from './impulse-response.js';
import type { WaveformSettings } from './settings.js';

/** A filter's real taps cost about as much as this many complex gains. */
const FILTER_COST = 18;

/** The distances between rows: of the input, and of each stretch of samples that is worked on. */
export interface RowBytes {
  readonly input: number;
  readonly tile: number;
}

/** A signal that is delayed into a row of its own. */
export interface DelayLine {
  /** Two frames of the uplink share the lines that have the same key. */
  readonly key: string;
  readonly slot: number;
  /** Where its oldest input sample is, from the present one of the first row. */
  readonly offset: number;
  readonly taps: Pointer;
  /** On the downlink, the sum over the array that is delayed. */
  readonly source: RowSums | undefined;
}

interface FilteredEcho extends Echo, DelayFilter {
  readonly user: number;
}

export class ResponseFilters {
  readonly index: number;
  readonly lines: readonly DelayLine[];
  /** The outputs, from the input and from the delay lines. */
  readonly folded: RowSums;
  readonly delayed: RowSums;
  /** From a row of white noise for each user, if the outputs' noise is not white. */
  readonly noise: RowSums | undefined;
  private readonly taps: Block;
  /** Delays seldom change between frames. */
  private readonly filters = new Map<number, DelayFilter>();

  /** Its lines leave those of the frame `before` in place, since both are used at once. */
  constructor(
    private readonly kernel: Kernel,
    private readonly settings: WaveformSettings,
    private readonly rowBytes: RowBytes,
    { index, echoes, noiseFactor }: ImpulseResponse,
    before?: ResponseFilters,
  ) {
    const { downlink, outputs, users } = settings;
    this.index = index;
    const toFold: FilteredEcho[][] = [];
    const toDelay: FilteredEcho[] = [];
    echoes.forEach((own, user) => {
      const all = own.map(({ delaySamples, ports, gains }) => {
        const { oldest, taps } = this.filterFor(delaySamples, before);
        return { delaySamples, ports, gains, oldest, taps, user };
      });
      const folding = this.foldsCheaply(all);
      toFold.push(all.filter(({ taps }) => folding || taps.length === 1));
      if (!folding) toDelay.push(...all.filter(({ taps }) => taps.length > 1));
    });
    const folds = toFold.map((own) => this.fold(own));
    this.folded = new RowSums(kernel, outputs, (add) => folds.forEach((terms) => terms(add)));

    this.taps = new Block(kernel);
    this.lines = this.delayLines(toDelay, before?.lines ?? []);
    this.delayed = new RowSums(kernel, outputs, (add) =>
      toDelay.forEach(({ user, ports, gains }, i) => {
        const offset = this.lines[i].slot * rowBytes.tile;
        if (downlink) add(user, offset, 1, 0);
        else ports.forEach((port, j) => add(port, offset, gains[2 * j], gains[2 * j + 1]));
      }),
    );
    this.noise =
      noiseFactor &&
      new RowSums(kernel, outputs, (add) => {
        for (let at = 0; at < noiseFactor.length / 2; at++) {
          const [re, im] = [noiseFactor[2 * at], noiseFactor[2 * at + 1]];
          const [row, column] = [Math.floor(at / users.length), at % users.length];
          if (re !== 0 || im !== 0) add(row, column * rowBytes.tile, re, im);
        }
      });
  }

  release(): void {
    for (const part of [this.folded, this.delayed, this.noise, this.taps]) part?.release();
    for (const { source } of this.lines) source?.release();
  }

  private filterFor(delaySamples: number, before?: ResponseFilters): DelayFilter {
    const filter = before?.filters.get(delaySamples) ?? delayFilter(delaySamples);
    this.filters.set(delaySamples, filter);
    return filter;
  }

  private foldsCheaply(own: readonly FilteredEcho[]): boolean {
    const { downlink, combined, ports } = this.settings;
    if (!downlink && !combined) return false;
    const apart = own.reduce((cost, echo) => cost + FILTER_COST + echo.ports.length, 0);
    return lagsOf(own).length * ports.length <= apart;
  }

  /** The terms of one user's echoes, with those that share a port and a lag added up. */
  private fold(own: readonly FilteredEcho[]): Terms {
    const lags = lagsOf(own);
    const byPort = new Map<number, Float64Array>();
    for (const { ports, gains, oldest, taps } of own) {
      const first = 2 * lags.indexOf(oldest);
      ports.forEach((port, j) => {
        if (!byPort.has(port)) byPort.set(port, new Float64Array(2 * lags.length));
        const sums = byPort.get(port)!;
        for (let i = 0; i < taps.length; i++) {
          sums[first + 2 * i] += taps[i] * gains[2 * j];
          sums[first + 2 * i + 1] += taps[i] * gains[2 * j + 1];
        }
      });
    }
    const { downlink } = this.settings;
    return (add) =>
      byPort.forEach((sums, port) => {
        const [input, output] = downlink ? [port, own[0].user] : [own[0].user, port];
        lags.forEach((lag, i) => {
          if (sums[2 * i] !== 0 || sums[2 * i + 1] !== 0)
            add(output, input * this.rowBytes.input - 8 * lag, sums[2 * i], sums[2 * i + 1]);
        });
      });
  }

  private delayLines(echoes: readonly FilteredEcho[], others: readonly DelayLine[]): DelayLine[] {
    const { kernel, rowBytes } = this;
    const { downlink } = this.settings;
    const slots = new Map(others.map(({ key, slot }) => [key, slot]));
    const taken = new Set(slots.values());
    let free = -1;
    const nextFree = (): number => {
      while (taken.has(++free));
      return free;
    };
    const firstTaps = this.taps.reserve(4 * FILTER_TAPS * echoes.length);
    return echoes.map(({ user, delaySamples, oldest, taps, ports, gains }, i) => {
      const key = `${user} ${delaySamples} ${downlink ? this.index : ''}`;
      const at = firstTaps + 4 * FILTER_TAPS * i;
      kernel.f32.set(taps, at / 4);
      const overArray: Terms = (add) =>
        ports.forEach((port, j) => add(0, port * rowBytes.input, gains[2 * j], gains[2 * j + 1]));
      return {
        key,
        slot: slots.get(key) ?? nextFree(),
        offset: (downlink ? 0 : user * rowBytes.input) - 8 * oldest,
        taps: at,
        source: downlink ? new RowSums(kernel, 1, overArray) : undefined,
      };
    });
  }
}

/** How many samples back each tap of these filters reads, the oldest first. */
function lagsOf(filters: readonly DelayFilter[]): number[] {
  const lags: number[] = [];
  const ends = filters.map(({ oldest, taps }) => [oldest, oldest - taps.length]);
  for (const [oldest, end] of ends.sort((a, b) => b[0] - a[0])) {
    for (let lag = Math.min(oldest, (lags.at(-1) ?? Infinity) - 1); lag > end; lag--)
      lags.push(lag);
  }
  return lags;
}
