import type { Channel } from '../../receiver/types.js';
import type { Modulation } from './qam.js';

/** What the users send in each frame. */
export interface LinkOptions {
  /** `qpsk` by default. */
  readonly modulation?: Modulation;
  /** Data symbols for each user in a frame; 64 by default. */
  readonly symbols?: number;
  /** The length of the pilots: at least the number of users, which is the default. */
  readonly pilots?: number;
  /** Keys the bits and the noise; by default the scenario's, or 1 without a scenario. */
  readonly seed?: number;
  /** Also give the bits and symbols that were sent. */
  readonly truth?: boolean;
  /** The SNR of the block and its scores, in place of the stream's. A frame's SINR stays the stream's. */
  readonly snrDb?: number;
}

export type LinkSettings = Required<Omit<LinkOptions, 'snrDb'>> & Pick<LinkOptions, 'snrDb'>;

export interface IndexedChannel extends Channel {
  readonly index: number;
  readonly subcarriers: number;
  /** Which those are, if they were chosen. They key the bits and the noise. */
  readonly subcarrierIds?: readonly number[];
}

/**
 * One frame's samples. The arrays are complex64 by rows, like H, and those that pass through the
 * channel have each subcarrier's matrix after the one before.
 */
export interface LinkBlock {
  readonly settings: LinkSettings;
  /** The variance of the noise in `y` and `yPilots`. */
  readonly noiseVariance: number;
  /** Antennas × symbols: H·x + n (eq. 1). */
  readonly y: Float32Array;
  /** Antennas × pilots: H·pilots + n. */
  readonly yPilots: Float32Array;
  /** Users × pilots, with orthogonal rows and entries of modulus 1. */
  readonly pilots: Float32Array;
  /** The point for each value of a symbol's bits, the first bit highest. */
  readonly constellation: Float32Array;
  /** With `truth`: users × symbols. */
  readonly x?: Float32Array;
  /** With `truth`: users × (symbols · bits per symbol), a byte each. */
  readonly bits?: Uint8Array;
}

/** A receiver's answer for one block: estimates of x, or decided bits, laid out as in the block. */
export type Answer = { readonly symbols: Float32Array } | { readonly bits: Uint8Array };

/** With the true H or its estimate under `csi`, and then with the least-squares estimate from the pilots. */
export const BUILT_IN_RECEIVERS = ['mrc', 'zf', 'mmse', 'mrc_ls', 'zf_ls', 'mmse_ls'] as const;

export type BuiltInReceiver = (typeof BUILT_IN_RECEIVERS)[number];

/** The client's own receiver comes first. */
export const SCORED_RECEIVERS = ['submitted', ...BUILT_IN_RECEIVERS] as const;

export type ScoredReceiver = (typeof SCORED_RECEIVERS)[number];

/** Each array has an entry for each user. */
export interface ErrorRates {
  readonly bitErrors: readonly number[];
  readonly symbolErrors: readonly number[];
  readonly ber: readonly number[];
  readonly ser: readonly number[];
  /** The root of the mean of |x̂ − x|², as a ratio. Absent if bits were submitted. */
  readonly evm?: readonly number[];
}

export interface Results extends Readonly<Record<ScoredReceiver, ErrorRates>> {
  readonly frames: number;
  /** How many each user sent. */
  readonly symbols: number;
  readonly bits: number;
}

/** A receiver's running totals, beside the built-in receivers' on the same samples. */
export interface Standing {
  /** The lock-step name, or a number that the server gave a viewer. */
  readonly client: string;
  readonly receiver: string;
  readonly settings: LinkSettings;
  /** The users that the arrays are about, if they were chosen. */
  readonly userIds?: readonly number[];
  /** The subcarriers that are counted, if they were chosen. */
  readonly subcarrierIds?: readonly number[];
  /** The frame that was scored last. */
  readonly index: number;
  readonly total: Results;
  /** The stream time from the start of the earliest frame in the totals to the end of the latest. */
  readonly seconds: number;
  /** Says why, if the totals cover too little to stand for other worlds. */
  readonly caveat?: string;
  /** `mrc`, `zf` and `mmse` go by the estimate of `csi`, and not by the true H. */
  readonly estimated?: boolean;
}

export interface Score extends Standing {
  readonly frame: Results;
  /** This receiver had already answered for this frame, and the totals keep its first answer. */
  readonly repeated: boolean;
}
