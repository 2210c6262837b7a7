// An array in somebody's file, described in the same way for every format.
import type { InputFile } from '../input-file.js';

export const NUMBER_TYPES = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
} as const;

export type NumberType = keyof typeof NUMBER_TYPES;

/** A stretch of numbers. A complex array is one interleaved plane, or a real and an imaginary one. */
export interface Plane {
  readonly file: InputFile;
  readonly position: number;
  readonly type: NumberType;
  readonly bigEndian: boolean;
  /** Numbers for each entry: 2 if real and imaginary parts alternate. */
  readonly parts: 1 | 2;
}

export interface Variable {
  readonly name: string;
  readonly shape: readonly number[];
  readonly firstAxisFastest: boolean;
  /** Such as `complex128` or `a struct`. */
  readonly description: string;
  readonly kind: 'numbers' | 'text' | 'other';
  /** Checks the data, and unpacks it if it is compressed. Text is one plane of character codes. */
  open(): Promise<Plane[]>;
}

export function entriesOf({ shape }: Pick<Variable, 'shape'>): number {
  return shape.reduce((count, length) => count * length, 1);
}

export function entryBytes({ type, parts }: Pick<Plane, 'type' | 'parts'>): number {
  return NUMBER_TYPES[type].BYTES_PER_ELEMENT * parts;
}

/** Reads `bytes`, which must be aligned, as a plane's numbers. It may change them. */
export function numbersOf(bytes: Buffer, { type, bigEndian }: Plane): ArrayLike<number> {
  const size = NUMBER_TYPES[type].BYTES_PER_ELEMENT;
  if (bigEndian && size > 1) bytes[`swap${8 * size}` as 'swap16']();
  const numbers = new NUMBER_TYPES[type](
    bytes.buffer as ArrayBuffer,
    bytes.byteOffset,
    bytes.length / size,
  );
  return numbers instanceof BigInt64Array || numbers instanceof BigUint64Array
    ? Float64Array.from(numbers, Number)
    : numbers;
}

/** `count` numbers of a plane, from number `first` on, in the order in which they are stored. */
export function readNumbers(plane: Plane, first: number, count: number): ArrayLike<number> {
  const size = NUMBER_TYPES[plane.type].BYTES_PER_ELEMENT;
  return numbersOf(plane.file.read(plane.position + first * size, count * size), plane);
}
