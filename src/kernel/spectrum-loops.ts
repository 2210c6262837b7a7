import type { Pointer } from './sample-loops.js';

/** A point has a complex64 of each of four signals, its lanes: their real parts, and then their imaginary parts. */
export const LANES = 4;
export const POINT_BYTES = 32;

/**
 * For each bin and block, the point at out + block·blockBytes + 32·bin is Σ h[bin][term]·x[bin][block],
 * where each term's x is at its offset in `list` from `x`.
 */
type BinSums = (
  out: Pointer,
  blockBytes: number,
  h: Pointer,
  list: Pointer,
  terms: number,
  x: Pointer,
  bins: number,
  blocks: number,
) => void;

/** The loops of assembly/fft.ts and assembly/spectra.ts. */
export interface SpectrumLoops {
  /** In place, for a power of two from 4 on. The bins come out of order. fft.ts makes the table. */
  fft(points: Pointer, size: number, table: Pointer): void;

  /** It undoes `fft`, apart from a factor of `size`. */
  inverseFft(points: Pointer, size: number, table: Pointer): void;

  /** Makes `size` points of `count` samples of four rows, and zeros after them. */
  rowsToPoints(points: Pointer, size: number, x: Pointer, rowBytes: number, count: number): void;

  /**
   * Makes four rows of first + weights·(second − first), with the weights of `addRowSum`. An odd
   * count takes the next sample with it.
   */
  pointsToRows(
    out: Pointer,
    rowBytes: number,
    first: Pointer,
    second: Pointer,
    weights: Pointer,
    count: number,
  ): void;

  /** Copies points to places that are `gap` bytes apart. */
  spacePoints(out: Pointer, gap: number, points: Pointer, count: number): void;

  /** An offset names one lane of x, which meets all the lanes of h. */
  spreadSums: BinSums;

  /** Each lane of x meets that of h, and their sum goes into the one lane that `out` names. */
  gatherSums: BinSums;
}
