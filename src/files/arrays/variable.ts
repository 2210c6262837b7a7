// An array in somebody's file, described in the same way for every format.
import { InputError } from '../../errors.js';
import type { InputFile } from '../input-file.js';
import { longDoubleType, OTHER_FLOATS } from './floats.js';

const NATIVE_TYPES = {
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

export type NumberType = keyof typeof NATIVE_TYPES | keyof typeof OTHER_FLOATS;

export function isNumberType(type: string): type is NumberType {
  return Object.hasOwn(NATIVE_TYPES, type) || Object.hasOwn(OTHER_FLOATS, type);
}

function isNative(type: NumberType): type is keyof typeof NATIVE_TYPES {
  return type in NATIVE_TYPES;
}

/** The convention of netCDF: a stored n stands for n·scale + offset, unless it is one of `missing` or outside `range`. */
export interface Packing {
  readonly scale: number;
  readonly offset: number;
  readonly missing: readonly number[];
  readonly range: readonly [least: number, most: number];
}

/** A stretch of numbers. A complex array is one interleaved plane, or a real and an imaginary one. */
export interface Plane {
  readonly file: InputFile;
  readonly position: number;
  readonly type: NumberType;
  readonly bigEndian: boolean;
  /** Numbers for each entry: 2 if real and imaginary parts alternate. */
  readonly parts: 1 | 2;
  readonly packing?: Packing;
}

export interface Variable {
  /** If it was stacked from a cell array, each cell can still be named. */
  readonly cells?: readonly Variable[];
  /** Then also: how many of its axes are the cells' own, and along which axis shorter cells were filled with zeros. */
  readonly cellRank?: number;
  readonly paddedAxis?: number;
  /** If it is one of several unequal cells: the shape of their array. */
  readonly outerShape?: readonly number[];
  /** With the names of the groups that it is in, as in `results.H` or `/run/H`. */
  readonly name: string;
  readonly shape: readonly number[];
  readonly firstAxisFastest: boolean;
  /** The entries from one step along each axis to the next, if the order of the axes does not tell. */
  readonly strides?: readonly number[];
  /** Such as `complex128` or `a struct`. */
  readonly description: string;
  readonly kind: 'numbers' | 'text' | 'group' | 'other' | 'unreadable';
  readonly complex?: boolean;
  /** Checks the data, and unpacks it if need be. Text is one plane of character codes. */
  open(): Promise<Plane[]>;
  /** What a group holds. A cell array of equal matrices gives one array, under its own name. */
  members?(): Promise<Variable[]>;
}

/** A variable that has no numbers of its own. */
export function placeholder(
  name: string,
  kind: Variable['kind'],
  description: string,
  members?: Variable['members'],
): Variable {
  return {
    name,
    shape: [],
    firstAxisFastest: false,
    description,
    kind,
    open: async () => [],
    members,
  };
}

/** Stands for a variable that cannot be read, which is a fault only if it is needed. */
export function unreadable(file: InputFile, name: string, error: unknown): Variable {
  if (!(error instanceof InputError)) throw error;
  return placeholder(name, 'unreadable', error.message.replace(`${file.path}: `, ''));
}

export function entriesOf({ shape }: Pick<Variable, 'shape'>): number {
  return shape.reduce((count, length) => count * length, 1);
}

export function stridesOf({
  shape,
  firstAxisFastest,
  strides,
}: Pick<Variable, 'shape' | 'firstAxisFastest' | 'strides'>): readonly number[] {
  return (
    strides ??
    shape.map((_, i) =>
      entriesOf({ shape: firstAxisFastest ? shape.slice(0, i) : shape.slice(i + 1) }),
    )
  );
}

export function entryBytes({ type, parts }: Pick<Plane, 'type' | 'parts'>): number {
  return parts * (isNative(type) ? NATIVE_TYPES[type].BYTES_PER_ELEMENT : OTHER_FLOATS[type].size);
}

/** Settles what a float of 16 bytes is, in a plane of `entries`. */
export function withLongDouble(plane: Plane, entries: number): Plane {
  if (plane.type !== 'f16') return plane;
  return {
    ...plane,
    type: longDoubleType(plane.file, plane.position, entries * plane.parts, plane.bigEndian),
  };
}

function storedNumbers(bytes: Buffer, { type, bigEndian }: Plane): ArrayLike<number> {
  const size = entryBytes({ type, parts: 1 });
  if (!isNative(type)) {
    return new Float64Array(bytes.length / size).map((_, i) => {
      if (bigEndian) bytes.subarray(i * size, (i + 1) * size).reverse();
      return OTHER_FLOATS[type].read(bytes, i * size);
    });
  }
  if (bigEndian && size > 1) bytes[`swap${8 * size}` as 'swap16']();
  const numbers = new NATIVE_TYPES[type](
    bytes.buffer as ArrayBuffer,
    bytes.byteOffset,
    bytes.length / size,
  );
  return numbers instanceof BigInt64Array || numbers instanceof BigUint64Array
    ? Float64Array.from(numbers, Number)
    : numbers;
}

/** Reads `bytes`, which must be aligned, as a plane's numbers. It may change them. */
export function numbersOf(bytes: Buffer, plane: Plane): ArrayLike<number> {
  const numbers = storedNumbers(bytes, plane);
  if (!plane.packing) return numbers;
  const { scale, offset, missing, range } = plane.packing;
  const values = new Float64Array(numbers);
  for (let i = 0; i < values.length; i++) {
    const n = values[i];
    values[i] = n < range[0] || n > range[1] || missing.includes(n) ? NaN : n * scale + offset;
  }
  return values;
}

/** `count` numbers of a plane, from number `first` on, in the order in which they are stored. */
export function readNumbers(plane: Plane, first: number, count: number): ArrayLike<number> {
  const size = entryBytes({ type: plane.type, parts: 1 });
  return numbersOf(plane.file.read(plane.position + first * size, count * size), plane);
}
