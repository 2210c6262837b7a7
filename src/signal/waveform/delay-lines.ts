// The route in the time domain. Each echo's signal is delayed once, and shared out over the ports that
// it reaches. That is cheap for few echoes, for few samples, and for delays of any length.
import { Block, type Kernel, type Pointer, roundUp } from '../../kernel/kernel.js';
import { RowSums } from '../../kernel/row-sums.js';
import { delayFilter, FILTER_TAPS } from './delay-filter.js';
import type { Echo, ImpulseResponse } from './impulse-response.js';
import { renewed, type Route, rowBytesFor, type Stretch, type Tile } from './route.js';
import type { WaveformSettings } from './settings.js';

/** Samples that are worked on at a time, so that the rows in use stay in the cache. */
const TILE = 512;
const ROW_BYTES = rowBytesFor(TILE + FILTER_TAPS);

/** A signal that is delayed into a row of its own. */
interface DelayLine {
  /** Two knots of the uplink share the lines that have the same key. */
  readonly key: string;
  readonly slot: number;
  /** Where its oldest input sample is, from the present one of the first row. */
  readonly offset: number;
  readonly taps: Pointer;
}

/** One response as sums and filters in a kernel's memory. */
class ResponseLines {
  readonly index: number;
  readonly lines: readonly DelayLine[];
  /** The outputs: from the input for delays of whole samples, and from the lines for the others. */
  readonly shifted: RowSums;
  readonly delayed: RowSums;
  /** On the downlink, each line's sum over the array. */
  readonly sources: RowSums | undefined;
  private readonly taps: Block;

  /** Its lines leave those of the knot `before` in place, since both are used at once. */
  constructor(
    kernel: Kernel,
    { downlink, outputs }: WaveformSettings,
    inputBytes: number,
    { index, echoes, ports, gains }: ImpulseResponse,
    before: readonly DelayLine[],
  ) {
    this.index = index;
    const all = echoes.flat().map((echo) => ({ echo, ...delayFilter(echo.delaySamples) }));
    const filtered = all.filter(({ taps }) => taps.length > 1);
    const slots = new Map(before.map(({ key, slot }) => [key, slot]));
    const taken = new Set(slots.values());
    let free = -1;
    const nextFree = (): number => {
      while (taken.has(++free));
      return free;
    };
    this.taps = new Block(kernel);
    const firstTaps = this.taps.reserve(4 * FILTER_TAPS * filtered.length);
    this.lines = filtered.map(({ echo: { user, delaySamples }, oldest, taps }, i) => {
      const key = `${user} ${delaySamples} ${downlink ? index : ''}`;
      const at = firstTaps + 4 * FILTER_TAPS * i;
      kernel.f32.set(taps, at / 4);
      const offset = (downlink ? 0 : user * inputBytes) - 8 * oldest;
      return { key, slot: slots.get(key) ?? nextFree(), offset, taps: at };
    });

    // On the uplink an echo adds to the row of each port, and on the downlink it sums the ports into `row`.
    const sums = (
      rows: number,
      terms: readonly (readonly [Echo, row: number, offset: number])[],
    ): RowSums =>
      new RowSums(kernel, rows, (add) => {
        for (const [{ first, end }, row, offset] of terms) {
          for (let at = first; at < end; at++) {
            if (downlink)
              add(row, ports[at] * inputBytes + offset, gains[2 * at], gains[2 * at + 1]);
            else add(ports[at], offset, gains[2 * at], gains[2 * at + 1]);
          }
        }
      });
    const whole = all.filter(({ taps }) => taps.length === 1);
    this.shifted = sums(
      outputs,
      whole.map(({ echo, oldest }) => [
        echo,
        echo.user,
        (downlink ? 0 : echo.user * inputBytes) - 8 * oldest,
      ]),
    );
    const placeOf = (line: number): number => this.lines[line].slot * ROW_BYTES;
    if (downlink) {
      this.sources = sums(
        filtered.length,
        filtered.map(({ echo }, line) => [echo, line, 0]),
      );
      this.delayed = new RowSums(kernel, outputs, (add) =>
        filtered.forEach(({ echo }, line) => add(echo.user, placeOf(line), 1, 0)),
      );
    } else
      this.delayed = sums(
        outputs,
        filtered.map(({ echo }, line) => [echo, 0, placeOf(line)]),
      );
  }

  release(): void {
    for (const part of [this.shifted, this.delayed, this.sources, this.taps]) part?.release();
  }
}

export class DelayLines implements Route {
  private knots: ResponseLines[] = [];
  /** For each knot, the numbers of its lines that no earlier one has. */
  private own: number[][] = [];
  private readonly delayed: Block;
  private readonly sum: Pointer;
  private readonly ones: Pointer;
  private readonly firstWeights: Pointer;

  constructor(
    private readonly kernel: Kernel,
    private readonly settings: WaveformSettings,
    private readonly inputBytes: number,
  ) {
    this.delayed = new Block(kernel);
    [this.sum, this.ones, this.firstWeights] = [0, 1, 2].map(() => kernel.allocate(ROW_BYTES));
    kernel.f32.fill(1, this.ones / 4, (this.ones + ROW_BYTES) / 4);
  }

  load({ responses }: Stretch): number {
    const { kernel, settings, inputBytes, knots: old } = this;
    this.knots = renewed(
      old,
      responses,
      (response, before) =>
        new ResponseLines(kernel, settings, inputBytes, response, before?.lines ?? []),
    );
    if (this.knots.every((knot, i) => knot === old[i])) return TILE;
    const slots = new Set<number>();
    let end = 0;
    this.own = this.knots.map(({ lines }) =>
      lines.flatMap(({ slot }, line) => {
        end = Math.max(end, slot + 1);
        return slots.size < slots.add(slot).size ? line : [];
      }),
    );
    this.delayed.reserve(end * ROW_BYTES);
    return TILE;
  }

  apply({ present, count, weights }: Tile, take: (output: number, samples: Pointer) => void): void {
    const { knots, sum, ones, firstWeights } = this;
    const { f32, loops } = this.kernel;
    knots.forEach((knot, i) =>
      this.own[i].forEach((line) => this.delay(knot, line, present, count)),
    );
    f32.copyWithin(firstWeights / 4, ones / 4, ones / 4 + 2 * TILE);
    loops.addScaled(firstWeights, weights, count, -1);
    for (let output = 0; output < this.settings.outputs; output++) {
      f32.fill(0, sum / 4, sum / 4 + 2 * roundUp(count, 16));
      for (let i = 0; i < knots.length; i++) {
        const share = i === 0 ? firstWeights : weights;
        knots[i].shifted.addTo(sum, output, present, count, share);
        knots[i].delayed.addTo(sum, output, this.delayed.pointer, count, share);
      }
      take(output, sum);
    }
  }

  private delay(
    { lines, sources }: ResponseLines,
    line: number,
    present: Pointer,
    count: number,
  ): void {
    const { sum } = this;
    const { slot, offset, taps } = lines[line];
    if (sources) {
      this.kernel.f32.fill(0, sum / 4, sum / 4 + 2 * (count + FILTER_TAPS));
      sources.addTo(sum, line, present + offset, count + FILTER_TAPS - 1, this.ones);
    }
    const out = this.delayed.pointer + slot * ROW_BYTES;
    this.kernel.loops.filter(out, sources ? sum : present + offset, taps, FILTER_TAPS, count);
  }
}
