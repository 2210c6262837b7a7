// What is sent and received in one frame. The keys here are part of what a seed means.
import { gaussianKey } from '../../kernel/gaussian-key.js';
import { subcarrierOf } from '../../receiver/types.js';
import { workspace } from '../../receiver/workspace.js';
import { noiseVarianceAt } from '../../scenario/derived.js';
import { keyedUniform } from '../../models/random.js';
import type { IndexedChannel, LinkBlock, LinkSettings } from './types.js';
import { bitsOf, bitsPerSymbol, constellation } from './qam.js';

export interface NarrowbandOptions {
  /** With the frame's index, it keys the noise. Without it there is none. */
  readonly noise?: { readonly seed: number; readonly part: 'pilots' | 'data' | 'waveform' };
  /** The place of the first sample among all that are sent under that key. */
  readonly firstSample?: number;
  /** Only these, in this order. */
  readonly antennas?: readonly number[];
}

/** Kernel memory never shrinks, so large arrays go through it in pieces of about this many entries. */
export const PIECE_ENTRIES = 2 ** 20;

/** Picks rows from each of the matrices in `values`, which have `rows` rows of `length` numbers. */
export function selectRows<T extends Float32Array | Float64Array | Uint8Array>(
  values: T,
  rows: number,
  length: number,
  chosen: readonly number[] | undefined,
): T {
  if (!chosen) return values;
  const out = values.slice(0, (values.length / rows) * chosen.length) as T;
  for (let start = 0, at = 0; start < values.length; start += rows * length) {
    for (const row of chosen) {
      out.set(values.subarray(start + row * length, start + (row + 1) * length), at);
      at += length;
    }
  }
  return out;
}

/**
 * Eq. 1: y = H·x + n, from subcarriers × users × samples to subcarriers × antennas × samples. A
 * sample of noise depends only on the key, the frame, and its subcarrier, antenna and place.
 */
export function applyNarrowband(
  channel: IndexedChannel,
  x: Float32Array,
  { noise, firstSample = 0, antennas }: NarrowbandOptions,
): Float32Array {
  const { subcarriers, users, index } = channel;
  const H = selectRows(channel.H, channel.antennas, 2 * users, antennas);
  const listening = antennas ?? Array.from({ length: channel.antennas }, (_, antenna) => antenna);
  const samples = x.length / (2 * subcarriers * users);
  const key = noise && gaussianKey(`${noise.seed}/link/${noise.part}/noise/${index}`);
  const y = new Float32Array(2 * subcarriers * listening.length * samples);
  const step = Math.ceil(PIECE_ENTRIES / samples);
  for (let n = 0; n < subcarriers; n++) {
    const [out, rows] = [subcarrierOf(y, subcarriers, n), subcarrierOf(H, subcarriers, n)];
    for (let first = 0; first < listening.length; first += step) {
      const some = listening.slice(first, first + step);
      const end = first + some.length;
      workspace().multiplier.single(
        out.subarray(2 * first * samples, 2 * end * samples),
        {
          values: rows.subarray(2 * first * users, 2 * end * users),
          rows: some.length,
          columns: users,
        },
        { values: subcarrierOf(x, subcarriers, n), rows: users, columns: samples },
        key && {
          key,
          deviation: Math.sqrt(channel.noiseVariance),
          rows: some.map(
            (antenna) => (channel.subcarrierIds?.[n] ?? n) * channel.antennas + antenna,
          ),
          firstColumn: firstSample,
        },
      );
    }
  }
  return y;
}

/** The first rows of a DFT matrix, once for each subcarrier. */
export function pilotsOf(users: number, length: number, subcarriers = 1): Float32Array {
  const roots = Float32Array.from({ length: 2 * length }, (_, i) =>
    (i & 1 ? Math.sin : Math.cos)((-2 * Math.PI * (i >> 1)) / length),
  );
  const pilots = new Float32Array(2 * subcarriers * users * length);
  for (let row = 0, at = 0; row < subcarriers * users; row++) {
    for (let t = 0, root = 0; t < length; t++, root = (root + (row % users)) % length) {
      pilots[at++] = roots[2 * root];
      pilots[at++] = roots[2 * root + 1];
    }
  }
  return pilots;
}

/** The data of subcarriers × users × symbols, as labels and as points. */
export function transmittedSymbols(
  { index, subcarriers, subcarrierIds, users }: IndexedChannel,
  { modulation, symbols, seed }: LinkSettings,
): { labels: Uint8Array; x: Float32Array } {
  const points = constellation(bitsPerSymbol(modulation));

  const labels = new Uint8Array(subcarriers * users * symbols);
  const x = new Float32Array(2 * labels.length);
  for (let n = 0; n < subcarriers; n++) {
    const uniform = keyedUniform(`${seed}/link/bits/${index}/${subcarrierIds?.[n] ?? n}`);
    // Time is the outer loop, so a longer block starts as a shorter one does.
    for (let t = 0; t < symbols; t++) {
      for (let at = n * users * symbols + t; at < (n + 1) * users * symbols; at += symbols) {
        const label = (labels[at] = Math.floor((uniform() * points.length) / 2));
        x[2 * at] = points[2 * label];
        x[2 * at + 1] = points[2 * label + 1];
      }
    }
  }
  return { labels, x };
}

/** The channel with the noise of a block. */
function atLinkSnr(channel: IndexedChannel, { snrDb }: LinkSettings): IndexedChannel {
  return snrDb === undefined ? channel : { ...channel, noiseVariance: noiseVarianceAt(snrDb) };
}

/** Every user transmits. `userIds` only chooses whose pilots and truth the block shows. */
export function linkBlock(
  frame: IndexedChannel,
  settings: LinkSettings,
  userIds?: readonly number[],
): LinkBlock {
  const channel = atLinkSnr(frame, settings);
  const { users, subcarriers, noiseVariance } = channel;
  const { modulation, symbols, seed } = settings;
  const bits = bitsPerSymbol(modulation);
  const { labels, x } = transmittedSymbols(channel, settings);
  const pilots = pilotsOf(users, settings.pilots, subcarriers);
  return {
    settings,
    noiseVariance,
    y: applyNarrowband(channel, x, { noise: { seed, part: 'data' } }),
    yPilots: applyNarrowband(channel, pilots, { noise: { seed, part: 'pilots' } }),
    pilots: selectRows(subcarrierOf(pilots, subcarriers, 0), users, 2 * settings.pilots, userIds),
    constellation: constellation(bits),
    ...(settings.truth && {
      x: selectRows(x, users, 2 * symbols, userIds),
      bits: bitsOf(selectRows(labels, users, symbols, userIds), bits),
    }),
  };
}
