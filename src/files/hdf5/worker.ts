// Runs the HDF5 library on a thread of its own. A damaged file can make it loop, crash, print or take all
// memory, and here none of that reaches the program. Its file system holds one file, so no link leads out.
import { readSync } from 'node:fs';
import type { Metadata } from 'h5wasm';
import { Piscina } from 'piscina';
import { LIMITS } from '../../scenario/limits.js';
import { PACKING_ATTRIBUTES } from '../netcdf/packing.js';
import type { Item, Request, Requests, Source } from './requests.js';

const FILE = '/input';
const ATTRIBUTES = [
  'MATLAB_class',
  'MATLAB_empty',
  'MATLAB_sparse',
  'OCTAVE_NEW_FORMAT',
  '_Netcdf4Coordinates',
  'DIMENSION_LIST',
  ...PACKING_ATTRIBUTES,
];
/** Deflate, shuffle, Fletcher's checksum, SZIP, N-bit and scale-offset. */
const KNOWN_FILTERS = [1, 2, 3, 4, 5, 6];
/** A chunk is held packed, unpacked and as a block. */
const MAX_MEMORY_BYTES = 3 * LIMITS.hdf5ChunkBytes + 2 ** 26;
const PAGE_BYTES = 2 ** 16;

declare const WebAssembly: {
  Memory: { prototype: { buffer: ArrayBuffer; grow(pages: number): number } };
};

const { prototype } = WebAssembly.Memory;
const { grow } = prototype;
prototype.grow = function (pages) {
  if (this.buffer.byteLength + pages * PAGE_BYTES > MAX_MEMORY_BYTES)
    throw new RangeError('out of memory');
  return grow.call(this, pages);
};
console.error = console.log = console.warn = () => undefined;

// The build for browsers, which knows nothing of this machine's files.
const h5wasm = await import('h5wasm');
const library = await h5wasm.ready;

function open({ descriptor, size }: Source): bigint {
  library.activate_throwing_error_handler();
  library.FS.writeFile(FILE, '');
  const { node } = library.FS.lookupPath(FILE, {}) as unknown as {
    node: { usedBytes: number; stream_ops: object };
  };
  node.usedBytes = size;
  node.stream_ops = {
    ...node.stream_ops,
    read: (_: unknown, heap: Int8Array, offset: number, length: number, position: number) =>
      readSync(descriptor, heap, offset, length, position),
  };
  return library.open(FILE, library.H5F_ACC_RDONLY, false, -1, -1);
}

let file: bigint;

function attributesOf(path: string): Item['attributes'] {
  const names = library.get_attribute_names(file, path).filter((name) => ATTRIBUTES.includes(name));
  // Of netCDF's lists of dimensions, only their presence counts.
  const valueOf = (name: string): unknown =>
    /^(_Netcdf|DIMENSION)/.test(name) || new h5wasm.Attribute(file, path, name).json_value;
  return Object.fromEntries(names.map((name) => [name, valueOf(name)]));
}

function itemAt(path: string): Item {
  try {
    const type = library.get_type(file, path);
    if (type === library.H5G_GROUP) return { path, kind: 'group', attributes: attributesOf(path) };
    if (type !== library.H5G_DATASET)
      return { path, kind: type === library.H5G_TYPE ? 'other' : 'link', attributes: {} };
    const metadata: Metadata = library.get_dataset_metadata(file, path);
    const unknown = library
      .get_dataset_filters(file, path)
      .find(({ id }) => !KNOWN_FILTERS.includes(id));
    return {
      path,
      kind: 'dataset',
      attributes: attributesOf(path),
      metadata,
      unknownFilter: unknown && (unknown.name || `number ${unknown.id}`),
    };
  } catch {
    return { path, kind: isExternal(path) ? 'link' : 'damaged', attributes: {} };
  }
}

function isExternal(path: string): boolean {
  try {
    return library.get_external_link(file, path).filename !== '';
  } catch {
    return false;
  }
}

function read(
  path: string,
  starts: readonly number[],
  counts: readonly number[],
  bytes: number,
): Uint8Array {
  const pointer = library._malloc(bytes) >>> 0;
  if (pointer === 0) throw new RangeError('out of memory');
  try {
    const [count, offset, strides] = [counts, starts, counts.map(() => 1)].map((list) =>
      list.length > 0 ? list.map(BigInt) : null,
    );
    if (library.get_dataset_data(file, path, count, offset, strides, BigInt(pointer)) < 0)
      throw new Error('unreadable');
    return library.HEAPU8.slice(pointer, pointer + bytes);
  } finally {
    library._free(pointer);
  }
}

const requests: Requests = {
  items: (paths) => paths.map(itemAt),
  names: (path) => library.get_names(file, path, false),
  references(path, first, count) {
    const { size, total_size: total } = library.get_dataset_metadata(file, path);
    const all = read(path, [], [], size * total);
    return Array.from({ length: count }, (_, i) =>
      library.get_referenced_name(
        file,
        all.slice((first + i) * size, (first + i + 1) * size),
        true,
      ),
    );
  },
  read,
};

export default function answer([name, parameters]: Request): unknown {
  file ??= open(Piscina.workerData as Source);
  const result = (requests[name] as (...all: unknown[]) => unknown)(...parameters);
  return result instanceof Uint8Array ? Piscina.move(result as never) : result;
}
