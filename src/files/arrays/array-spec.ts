// The shape and the type of an array in an export.
import type { ExportedFrame } from '../types.js';

export type Element = 'complex64' | 'float32' | 'float64' | 'int64';

const ELEMENT_BYTES: Record<Element, number> = { complex64: 8, float32: 4, float64: 8, int64: 8 };

export type Values = Float32Array | Float64Array | BigInt64Array;

export interface ArraySpec {
  readonly name: string;
  readonly element: Element;
  /** The last axis is the fastest. */
  readonly shape: readonly number[];
}

/** An array whose first axis is the frame. */
export interface Series extends ArraySpec {
  slice(frame: ExportedFrame): Values;
}

export interface Constant extends ArraySpec {
  readonly values: Values;
}

export function byteSize({ element, shape }: ArraySpec): number {
  return shape.reduce((bytes, length) => bytes * length, ELEMENT_BYTES[element]);
}
