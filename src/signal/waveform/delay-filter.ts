// A delay of any number of samples, as a sinc under a Kaiser window.
import { Recent } from '../../recent.js';

export const FILTER_TAPS = 32;

/** How many samples after the present one a filter may need. */
export const FILTER_LATENCY = FILTER_TAPS / 2;

/** It gives the least error up to 0.42 of the sample rate. */
const KAISER_BETA = 7.8;

/** A delay this close to a whole number of samples is taken for it. */
const WHOLE_WITHIN = 1e-6;

/** y[n] = Σ taps[i]·x[n − oldest + i]. */
export interface DelayFilter {
  readonly oldest: number;
  readonly taps: readonly number[];
}

/** The modified Bessel function I₀(x), from x²/4. */
function besselI0(quarterSquare: number): number {
  let [sum, term] = [1, 1];
  for (let k = 1; term > 1e-12 * sum; k++) sum += term *= quarterSquare / (k * k);
  return sum;
}

const WINDOW_PEAK = besselI0(KAISER_BETA ** 2 / 4);

/** Delays seldom change between knots. */
const recent = new Recent<number, DelayFilter>(4096);

export function isWhole(delaySamples: number): boolean {
  return Math.abs(delaySamples - Math.round(delaySamples)) < WHOLE_WITHIN;
}

/** A whole number of samples gives one tap, which is an exact shift. */
export function delayFilter(delaySamples: number): DelayFilter {
  if (isWhole(delaySamples)) return { oldest: Math.round(delaySamples), taps: [1] };
  return recent.get(delaySamples, () => windowedSinc(delaySamples))!;
}

function windowedSinc(delaySamples: number): DelayFilter {
  const oldest = Math.floor(delaySamples) + FILTER_LATENCY;
  const taps = Array.from({ length: FILTER_TAPS }, (_, i) => {
    const t = oldest - i - delaySamples;
    const window = besselI0((KAISER_BETA ** 2 / 4) * (1 - (t / FILTER_LATENCY) ** 2)) / WINDOW_PEAK;
    return (window * Math.sin(Math.PI * t)) / (Math.PI * t);
  });
  return { oldest, taps };
}
