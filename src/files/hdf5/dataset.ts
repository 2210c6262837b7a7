// The numbers of one HDF5 dataset.
import type { Metadata } from 'h5wasm';
import { LIMITS } from '../../scenario/limits.js';
import { forEachRuns, offsetsOf, writeStrided } from '../arrays/strided.js';
import type { Unpacker } from '../arrays/unpacker.js';
import {
  entriesOf,
  isNumberType,
  type NumberType,
  type Plane,
  stridesOf,
  withLongDouble,
} from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';
import { withConventions } from '../netcdf/packing.js';
import type { Hdf5Library } from './library.js';
import type { Item } from './requests.js';

/** The classes of HDF5's types. */
export const H5T = {
  integer: 0,
  float: 1,
  string: 3,
  compound: 6,
  reference: 7,
  complex: 11,
} as const;

/** A slice that is read at once has about this many bytes at most, and this many chunks. */
const SLICE_BYTES = 2 ** 23;
const SLICE_CHUNKS = 1024;

export interface ElementType extends Pick<Plane, 'type' | 'parts'> {
  readonly description: string;
  /** The imaginary part comes first. */
  readonly swapped?: boolean;
}

function realType({
  type,
  size,
  signed,
}: Pick<Metadata, 'type' | 'size' | 'signed'>): NumberType | undefined {
  const name = `${type === H5T.float ? 'f' : type === H5T.integer ? (signed ? 'i' : 'u') : '?'}${size}`;
  return isNumberType(name) ? name : undefined;
}

/** Undefined for anything but numbers. A complex one is usually a record of two, as h5py and MATLAB write it. */
export function elementTypeOf(metadata: Metadata): ElementType | undefined {
  const { size, compound_type: compound } = metadata;
  const real = realType(metadata);
  const words = (type: NumberType): string => ({ f: 'float', i: 'int', u: 'uint' })[type[0]] ?? '';
  if (real) return { type: real, parts: 1, description: `${words(real)}${8 * size}` };
  const members = compound?.members.toSorted((a, b) => a.offset - b.offset) ?? [];
  const type =
    metadata.type === H5T.complex
      ? realType({ type: H5T.float, size: size / 2, signed: true })
      : members[0] && realType(members[0]);
  if (!type) return undefined;
  const description = type[0] === 'f' ? `complex${8 * size}` : `complex ${words(type)}${4 * size}`;
  if (metadata.type === H5T.complex) return { type, parts: 2, description };
  const order = members
    .map(({ name }) =>
      /^(r|re|real)$/i.test(name) ? 'r' : /^(i|im|imag|imaginary)$/i.test(name) ? 'i' : '?',
    )
    .join('');
  const packed =
    ['ri', 'ir'].includes(order) && realType(members[1]) === type && 2 * members[0].size === size;
  return packed ? { type, parts: 2, description, swapped: order === 'ir' } : undefined;
}

/** Whole chunks, so that each is unpacked once, and as far along the last axes as there is room for. */
function sliceShape(
  shape: readonly number[],
  chunks: readonly number[] | null,
  size: number,
): number[] {
  const slice = shape.map((length, axis) => Math.min(length, chunks?.[axis] ?? 1));
  let room = Math.min(
    Math.floor(SLICE_BYTES / (size * entriesOf({ shape: slice }))),
    chunks ? SLICE_CHUNKS : Infinity,
  );
  for (let axis = shape.length - 1; axis >= 0 && room > 1; axis--) {
    const count = Math.min(room, Math.ceil(shape[axis] / slice[axis]));
    slice[axis] = Math.min(shape[axis], count * slice[axis]);
    room = Math.floor(room / count);
  }
  return slice;
}

function swapParts(bytes: Buffer, size: number): void {
  for (let at = 0; at < bytes.length; at += size) {
    for (let i = at, j = at + size / 2; j < at + size; i++, j++)
      [bytes[i], bytes[j]] = [bytes[j], bytes[i]];
  }
}

/** Copies a dataset into a temporary file, a slice at a time. */
export async function unpackDataset(
  { file, unpacker, library }: { file: InputFile; unpacker: Unpacker; library: Hdf5Library },
  { path, metadata, attributes, unknownFilter }: Item,
  name: string,
  { type, parts, swapped }: ElementType,
): Promise<Plane> {
  const { chunks, size } = metadata!;
  const shape = metadata!.shape!;
  if (unknownFilter)
    throw file.error(
      `${name} is compressed with the filter ${unknownFilter}, which xlchan lacks; write it again with gzip, which in h5py is compression="gzip"`,
    );
  const chunkBytes = size * entriesOf({ shape: chunks ?? [] });
  if (!(chunkBytes > 0 && chunkBytes <= LIMITS.hdf5ChunkBytes))
    throw file.error(
      `a chunk of ${name} has ${chunkBytes} bytes, and the limit is ${LIMITS.hdf5ChunkBytes}; write it again in smaller chunks`,
    );
  const entries = entriesOf({ shape });
  const unpacked = await unpacker.unpack(name, size * entries, async (out) => {
    const [slice, strides] = [
      sliceShape(shape, chunks, size),
      stridesOf({ shape, firstAxisFastest: false }),
    ];
    const corners = offsetsOf(
      shape.map((length, axis) => ({
        length: Math.ceil(length / slice[axis]),
        stride: slice[axis] * strides[axis],
      })),
    );
    for (const corner of corners) {
      const starts = shape.map((length, axis) => Math.floor(corner / strides[axis]) % length);
      const counts = starts.map((start, axis) => Math.min(slice[axis], shape[axis] - start));
      const problem = `the data of ${name} is cut or damaged, or lies in another file, which xlchan does not follow`;
      const bytes = Buffer.from(
        (
          await library.ask(
            problem,
            'read',
            path,
            starts,
            counts,
            size * entriesOf({ shape: counts }),
          )
        ).buffer,
      );
      if (swapped) swapParts(bytes, size);
      const extents = counts.map((length, axis) => ({ length, stride: strides[axis] }));
      forEachRuns(corner * size, extents, size, (runs, at) =>
        writeStrided(out, runs, bytes.subarray(at)),
      );
    }
  });
  const netcdf = 'DIMENSION_LIST' in attributes || '_Netcdf4Coordinates' in attributes;
  return withConventions(
    withLongDouble({ file: unpacked, position: 0, type, bigEndian: false, parts }, entries),
    name,
    attributes,
    netcdf,
  );
}
