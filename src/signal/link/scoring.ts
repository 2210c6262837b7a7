import { COMBINERS, subcarrierOf } from '../../receiver/types.js';
import { equalize, estimateChannel } from './equalize.js';
import { linkBlock, selectRows, transmittedSymbols } from './block.js';
import {
  type Answer,
  type ScoredReceiver,
  SCORED_RECEIVERS,
  type ErrorRates,
  type IndexedChannel,
  type LinkSettings,
  type Results,
} from './types.js';
import { bitsPerSymbol, labelsOf, nearestLabels } from './qam.js';

/** For each user: wrong bits, wrong symbols, and Σ|x̂ − x|², which is NaN for decided bits. */
export type Counts = Float64Array;

export type ErrorCounts = Readonly<Record<ScoredReceiver, Counts>>;

export type BuiltInErrorCounts = Omit<ErrorCounts, 'submitted'>;

interface Symbols {
  readonly labels: Uint8Array;
  readonly x?: Float32Array | Float64Array;
}

const ONES = Uint8Array.from(
  { length: 256 },
  (_, label) => label.toString(2).replaceAll('0', '').length,
);

/** Both have whole matrices of users × symbols. */
function count(counts: Counts, found: Symbols, sent: Required<Symbols>, symbols: number): Counts {
  const { labels, x } = found;
  for (
    let start = 0, at = 0;
    start < labels.length;
    start += symbols, at = (at + 3) % counts.length
  ) {
    let [wrongBits, wrongSymbols, energy] = [0, 0, x ? 0 : NaN];
    for (let i = start; i < start + symbols; i++) {
      const wrong = ONES[labels[i] ^ sent.labels[i]];
      wrongBits += wrong;
      wrongSymbols += Math.sign(wrong);
    }
    for (let i = 2 * start; x && i < 2 * (start + symbols); i++)
      energy += (x[i] - sent.x[i]) * (x[i] - sent.x[i]);
    counts[at] += wrongBits;
    counts[at + 1] += wrongSymbols;
    counts[at + 2] += energy;
  }
  return counts;
}

export function countAnswerErrors(
  channel: IndexedChannel,
  settings: LinkSettings,
  answer: Answer,
  userIds?: readonly number[],
): Counts {
  const { users } = channel;
  const { symbols } = settings;
  const bits = bitsPerSymbol(settings.modulation);
  const { labels, x } = transmittedSymbols(channel, settings);
  return count(
    new Float64Array(3 * (userIds?.length ?? users)),
    'bits' in answer
      ? { labels: labelsOf(answer.bits, bits) }
      : { labels: nearestLabels(answer.symbols, bits), x: answer.symbols },
    {
      labels: selectRows(labels, users, symbols, userIds),
      x: selectRows(x, users, 2 * symbols, userIds),
    },
    symbols,
  );
}

/**
 * Runs MRC, ZF and MMSE on the frame's block: with H as the receiver knows it, which under `csi` is the
 * frame's estimate, and with an estimate from the block's own pilots. Each is taken as true.
 */
export function countBuiltInErrors(
  channel: IndexedChannel,
  settings: LinkSettings,
  userIds?: readonly number[],
): BuiltInErrorCounts {
  const { subcarriers, antennas, users } = channel;
  const { symbols, pilots } = settings;
  const bits = bitsPerSymbol(settings.modulation);
  const block = linkBlock(channel, { ...settings, truth: false });
  const { labels, x } = transmittedSymbols(channel, settings);
  const errors: Record<string, Counts> = {};
  for (let n = 0; n < subcarriers; n++) {
    const part = (values: Float32Array): Float32Array => subcarrierOf(values, subcarriers, n);
    const sent = { labels: labels.subarray(n * users * symbols), x: part(x) };
    const estimate = estimateChannel(
      { values: part(block.yPilots), rows: antennas, columns: pilots },
      { values: block.pilots, rows: users, columns: pilots },
    );
    for (const [suffix, H] of [
      ['', part(channel.estimate ?? channel.H)],
      ['_ls', estimate],
    ] as const) {
      const found = equalize(
        { H, antennas, users, noiseVariance: block.noiseVariance },
        { values: part(block.y), rows: antennas, columns: symbols },
      );
      for (const combiner of COMBINERS) {
        const counts = (errors[combiner + suffix] ??= new Float64Array(3 * users));
        count(
          counts,
          { labels: nearestLabels(found[combiner], bits), x: found[combiner] },
          sent,
          symbols,
        );
      }
    }
  }
  for (const name of Object.keys(errors))
    errors[name] = selectRows(errors[name], users, 3, userIds);
  return errors as BuiltInErrorCounts;
}

function perReceiver<T>(make: (name: ScoredReceiver) => T): Record<ScoredReceiver, T> {
  return Object.fromEntries(SCORED_RECEIVERS.map((name) => [name, make(name)])) as Record<
    ScoredReceiver,
    T
  >;
}

export function addErrorCounts(a: ErrorCounts, b: ErrorCounts): ErrorCounts {
  return perReceiver((name) => a[name].map((value, i) => value + b[name][i]));
}

/** The rates for error counts that were summed over `frames` frames. */
export function resultsOf(
  errors: ErrorCounts,
  frames: number,
  subcarriers: number,
  settings: LinkSettings,
): Results {
  const symbols = frames * subcarriers * settings.symbols;
  const bits = symbols * bitsPerSymbol(settings.modulation);
  const rates = (name: ScoredReceiver): ErrorRates => {
    const counts = errors[name];
    const [bitErrors, symbolErrors, energies] = [0, 1, 2].map((column) => {
      const values: number[] = [];
      for (let at = column; at < counts.length; at += 3) values.push(counts[at]);
      return values;
    });
    return {
      bitErrors,
      symbolErrors,
      ber: bitErrors.map((errors) => errors / bits),
      ser: symbolErrors.map((errors) => errors / symbols),
      ...(!Number.isNaN(energies[0]) && {
        evm: energies.map((energy) => Math.sqrt(energy / symbols)),
      }),
    };
  };
  return { frames, symbols, bits, ...perReceiver(rates) };
}
