// Running statistics in bounded memory, and their 95% intervals.
import { createRequire } from 'node:module';

/** A figure with its 95% interval, whose ends are NaN if the trials are too few for one. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

const NORMAL_QUANTILE = 1.959964;

interface Distributions {
  studentt: { inv(probability: number, freedom: number): number };
  gamma: { inv(probability: number, shape: number, scale: number): number };
}

function distributions(): Distributions {
  return createRequire(import.meta.url)('jstat') as Distributions;
}

function studentQuantile(freedom: number): number {
  return freedom > 1e5 ? NORMAL_QUANTILE : distributions().studentt.inv(0.975, freedom);
}

/** The 2.5% or the 97.5% point of the gamma distribution with this mean and variance. */
function gammaEnd(side: -1 | 1, mean: number, variance: number): number {
  const shape = mean ** 2 / variance;
  if (!(shape < 1e5)) return mean + side * NORMAL_QUANTILE * Math.sqrt(variance);
  return distributions().gamma.inv(0.5 + 0.475 * side, shape, variance / mean);
}

/**
 * The interval of a sum of `count` independent terms, none below 0, of which a few may make up nearly
 * all. Student's interval ends far too low then. This is Fay and Feuer's gamma interval (1997), whose
 * upper end allows for one more term of the size `large`.
 */
export function skewedSum(value: number, variance: number, large: number, count: number): Estimate {
  const widened = count > 1 ? variance * (studentQuantile(count - 1) / NORMAL_QUANTILE) ** 2 : NaN;
  return {
    value,
    low: gammaEnd(-1, value, widened),
    high: gammaEnd(1, value + large, widened + large ** 2),
  };
}

/** The mean and variance of each entry of a vector, by Welford's method. */
export class Moments {
  constructor(
    public count = 0,
    readonly means: number[] = [],
    readonly squares: number[] = [],
  ) {}

  add(values: Float64Array): void {
    const { means, squares } = this;
    this.count++;
    values.forEach((value, i) => {
      const before = means[i] ?? 0;
      means[i] = before + (value - before) / this.count;
      squares[i] = (squares[i] ?? 0) + (value - before) * (value - means[i]);
    });
  }

  /** Student's interval, cut off at `least` for a quantity that cannot be lower. */
  estimates(least = 0): Estimate[] {
    const { count } = this;
    const factor = count > 1 ? studentQuantile(count - 1) / Math.sqrt(count * (count - 1)) : NaN;
    return this.means.map((value, i) => {
      const margin = factor * Math.sqrt(this.squares[i]);
      return { value, low: Math.max(least, value - margin), high: value + margin };
    });
  }
}

const BINS_PER_NEPER = 1000;
const INFINITE_BIN = 1e6;

/** Counts positive numbers, infinity among them, in bins 0.1% wide. */
export class LogHistogram {
  count = 0;
  readonly bins: Map<number, number>;

  constructor(bins: Iterable<readonly [bin: number, count: number]> = []) {
    this.bins = new Map(bins);
    for (const count of this.bins.values()) this.count += count;
  }

  add(value: number): void {
    const bin = Math.min(INFINITE_BIN, Math.round(BINS_PER_NEPER * Math.log(value)));
    this.bins.set(bin, (this.bins.get(bin) ?? 0) + 1);
    this.count++;
  }

  /** The interval is between two order statistics, so it assumes no distribution. */
  median(): Estimate {
    const { count } = this;
    const bins = [...this.bins].sort(([a], [b]) => a - b);
    const at = (position: number): number => {
      let seen = 0;
      const bin = bins.find(([, size]) => (seen += size) > position)?.[0];
      return position < 0 ? NaN : Math.exp((bin ?? NaN) / BINS_PER_NEPER);
    };
    const outer = Math.floor((count - 1 - NORMAL_QUANTILE * Math.sqrt(count)) / 2);
    return {
      value: (at(Math.floor((count - 1) / 2)) + at(Math.floor(count / 2))) / 2,
      low: at(outer),
      high: at(count - 1 - outer),
    };
  }
}

export function exactly(value: number): Estimate {
  return { value, low: value, high: value };
}

/** `change` must not fall as its argument rises. */
export function mapped({ value, low, high }: Estimate, change: (x: number) => number): Estimate {
  return { value: change(value), low: change(low), high: change(high) };
}

export function inDecibels(estimate: Estimate): Estimate {
  return mapped(estimate, (ratio) => 10 * Math.log10(ratio));
}

/** Of two independent, positive estimates. Their margins add in quadrature on a log scale. */
export function ratioOf(a: Estimate, b: Estimate): Estimate {
  const value = a.value / b.value;
  const factor = (x: number, y: number): number => Math.exp(Math.hypot(Math.log(x), Math.log(y)));
  return {
    value,
    low: value / factor(a.value / a.low, b.high / b.value),
    high: value * factor(a.high / a.value, b.value / b.low),
  };
}
