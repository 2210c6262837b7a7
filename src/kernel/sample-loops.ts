/** A byte offset into one Kernel's memory. */
export type Pointer = number;

/**
 * The loops of assembly/samples.ts, over rows of `count` complex64 samples. All but `energy` may
 * read and write up to the next multiple of 16 samples.
 */
export interface SampleLoops {
  /**
   * out[n] += weights[n]·Σ gain·x[n] over the terms from `list` to `end`, where each term's x is at its
   * offset from `base`. A weight is stored twice, once for each part. row-sums.ts lays out the terms.
   */
  addRowSum(
    out: Pointer,
    list: Pointer,
    end: Pointer,
    base: Pointer,
    count: number,
    weights: Pointer,
  ): void;

  /** out[n] = Σ taps[i]·x[n + i], for `length` real taps. */
  filter(out: Pointer, x: Pointer, taps: Pointer, length: number, count: number): void;

  /** Sets both parts of out[n] to offset + slope·(first + n). */
  ramp(out: Pointer, count: number, first: number, slope: number, offset: number): void;

  /** Turns x[n] by offset + slope·(first + n) whole turns. */
  rotate(x: Pointer, count: number, first: number, slope: number, offset: number): void;

  /** powers[n] = |x[n]|² in float32, which is also added to totals[n]. */
  takePowers(powers: Pointer, totals: Pointer, x: Pointer, count: number): void;

  /** Σ |x[n]|². */
  energy(x: Pointer, count: number): number;
}
