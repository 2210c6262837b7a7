// What the two ways of applying a channel to samples have in common.
import { type Pointer, roundUp } from '../../kernel/kernel.js';
import type { ImpulseResponse } from './impulse-response.js';
import type { WaveformSettings } from './settings.js';

/** Output samples between two knots. */
export interface Stretch {
  readonly first: number;
  readonly length: number;
  /** The number of the knot before them, counted from the signal's start as if all lay this close. */
  readonly knot: number;
  readonly knotsPerFrame: number;
  /** That knot's response, and the next one's if it fades into that. */
  readonly responses: readonly ImpulseResponse[];
  /** They need the input from this many samples before the first. */
  readonly lead: number;
}

/** Output samples that are made together. */
export interface Tile {
  /** Where the first input has the sample of their first instant. */
  readonly present: Pointer;
  readonly count: number;
  /** The share of the second response in each. */
  readonly weights: Pointer;
}

export interface Route {
  /** Gets ready for a stretch, and gives the most samples that a tile may have. */
  load(stretch: Stretch): number;
  /** Hands over each output's samples in turn, in a row that `take` may change. */
  apply(tile: Tile, take: (output: number, samples: Pointer) => void): void;
}

const SEGMENT_ENTRIES = 2 ** 20;

export function maxSegmentLength({ inputs, outputs }: WaveformSettings): number {
  return roundUp(SEGMENT_ENTRIES / Math.max(inputs, outputs, 32), 256);
}

/** Room for `length` samples and for what the loops run over. Rows then fall in different cache sets. */
export function rowBytesFor(length: number): number {
  return 8 * roundUp(length, 16) + 128 + 64;
}

/** What has been made of each response, of which as much as can be is kept from `old`. */
export function renewed<T extends { readonly index: number; release(): void }>(
  old: readonly T[],
  responses: readonly ImpulseResponse[],
  make: (response: ImpulseResponse, before: T | undefined) => T,
): T[] {
  // The second may depend on the first, so it is kept only together with that.
  const first = old.findIndex(({ index }) => index === responses[0].index);
  const made =
    first < 0 ? [] : old.slice(first).filter(({ index }, i) => index === responses[i]?.index);
  for (const each of old) if (!made.includes(each)) each.release();
  while (made.length < responses.length) made.push(make(responses[made.length], made.at(-1)));
  return made;
}
