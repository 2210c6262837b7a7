import type { Element } from '../arrays/array-spec.js';

export const NPY_MAGIC = '\x93NUMPY';

export const DESCRIPTORS: Record<Element, string> = {
  complex64: '<c8',
  float32: '<f4',
  float64: '<f8',
  int64: '<i8',
};

/** The header of a version 1.0 .npy file in C order, padded so that the data starts at 64n bytes. */
export function npyHeader(descriptor: string, shape: readonly number[]): Buffer {
  const axes = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const text = `{'descr': '${descriptor}', 'fortran_order': False, 'shape': (${axes}), }`;
  const length = Math.ceil((text.length + 11) / 64) * 64 - 10;
  const header = Buffer.from(`${NPY_MAGIC}\x01\x00..${text.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length, 8);
  return header;
}
