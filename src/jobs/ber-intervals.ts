// Bit error rates over independent worlds. The bits of one world fail together, so each world counts
// as one sample, however many bits it has. docs/reference/error-rates.md gives the method.
import { power } from '../exponentiation.js';
import type { Channel } from '../receiver/types.js';
import type { IndexedChannel, LinkSettings } from '../signal/link/types.js';
import { bitsPerSymbol } from '../signal/link/qam.js';
import type { Counts } from '../signal/link/scoring.js';
import { type Estimate, Moments, skewedSum } from '../statistics.js';

/** The BER of the users who are not in outage. Without any error, `high` is an upper bound. */
export interface BitErrorRate extends Estimate {
  /** How many worlds had an error. */
  readonly errorWorlds: number;
  /** Fewer than 10 worlds carry the errors, so more trials may move the value a long way. */
  readonly rough: boolean;
}

export interface ErrorRatesOverWorlds<Name extends string> {
  readonly ber: Readonly<Record<Name, BitErrorRate>>;
  /** The share of users whose channel is zero. */
  readonly outage: number;
}

/** An interval is rough if fewer worlds than this carry its errors. */
export const FEW_WORLDS = 10;
/** The share of wrong bits in a world where the receiver fails altogether. */
const WORST_WORLD = 0.5;

const TERMS = 4;

function heardUsers({ H, users }: Channel): boolean[] {
  const heard = Array<boolean>(users).fill(false);
  for (let at = 0; at < H.length; at++) if (H[at] !== 0) heard[(at >> 1) % users] = true;
  return heard;
}

/**
 * One world's numbers, whose moments give the rates. First comes the share s of users who are heard.
 * Then each receiver has x, x·s, x³ and whether x > 0, for its wrong bits x as a share of all bits.
 */
export function errorTerms(
  channel: IndexedChannel,
  link: LinkSettings,
  receivers: readonly Counts[],
): number[] {
  const heard = heardUsers(channel);
  const share = heard.filter(Boolean).length / channel.users;
  const bits = channel.users * channel.subcarriers * link.symbols * bitsPerSymbol(link.modulation);
  return [
    share,
    ...receivers.flatMap((counts) => {
      const x =
        heard.reduce((sum, isHeard, user) => sum + (isHeard ? counts[3 * user] : 0), 0) / bits;
      return [x, x * share, x * x * x, Math.sign(x)];
    }),
  ];
}

/** `moments` has those of `errorTerms` from its entry `first` on. */
export function errorRatesOf<Name extends string>(
  { count, means, squares }: Moments,
  first: number,
  names: readonly Name[],
): ErrorRatesOverWorlds<Name> {
  const share = means[first];
  const rateAt = (at: number): BitErrorRate => {
    const [x, product, cube, hit] = means.slice(at, at + TERMS);
    const value = x / share;
    // The BER cannot pass the share of worlds with an error, and this bounds that share at 95%.
    if (hit === 0)
      return {
        value,
        low: 0,
        high: Math.min(1, (1 - power(0.05, 1 / count)) / share),
        errorWorlds: 0,
        rough: true,
      };
    // The sum of (x − value·s)², since both the errors and the users who are heard vary.
    const residual =
      squares[at] - 2 * value * count * (product - x * share) + value ** 2 * squares[first];
    const spread = squares[at] / count;
    // The third moment over the second is the size of the worlds that make the distribution skew.
    const skew = spread > 1e-9 * x ** 2 ? (cube - 3 * x * spread - x * x * x) / spread : 0;
    // Where few worlds have errors, those that were seen say little of the worst that there may be.
    const large = Math.max(skew, WORST_WORLD * (1 - hit));
    // Kish's effective number of worlds, with that one among them. For equal errors it is their count.
    const carrying = (count * x + large) ** 2 / (squares[at] + count * x * x + large ** 2);
    const sum = skewedSum(count * x, (Math.max(0, residual) * count) / (count - 1), large, count);
    const [low, high] = [sum.low, sum.high].map((end) => Math.min(1, end / (count * share)));
    return { value, low, high, errorWorlds: Math.round(count * hit), rough: carrying < FEW_WORLDS };
  };
  const entries = names.map((name, i) => [name, rateAt(first + 1 + TERMS * i)]);
  return {
    ber: Object.fromEntries(entries) as Record<Name, BitErrorRate>,
    outage: Math.max(0, 1 - share),
  };
}
