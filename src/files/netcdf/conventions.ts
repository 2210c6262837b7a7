// Makes a variable's numbers read as its attributes say.
import type { Unpacker } from '../arrays/unpacker.js';
import { type Plane, readNumbers } from '../arrays/variable.js';
import { conventionsOf } from './packing.js';

const PIECE = 2 ** 16;

export interface Attributed {
  readonly name: string;
  readonly entries: number;
  readonly attributes: Readonly<Record<string, unknown>>;
  /** It is not a dataset of plain HDF5, which has no default fill values. */
  readonly netcdf: boolean;
}

/** A variable with a valid range is copied into a temporary file, with NaN for what lies outside. */
export async function withConventions(
  stored: Plane,
  { name, entries, attributes, netcdf }: Attributed,
  unpacker: Unpacker,
): Promise<Plane> {
  const { type, packing, range } = conventionsOf(attributes, stored.type, netcdf, (problem) => {
    throw stored.file.error(`in the attributes of ${name}, the ${problem}`);
  });
  const plane = { ...stored, type };
  if (!range) return { ...plane, packing };
  const count = entries * plane.parts;
  const exact = ['i1', 'u1', 'i2', 'u2', 'f4'].includes(type);
  const [Floats, floats] = exact
    ? ([Float32Array, 'f4'] as const)
    : ([Float64Array, 'f8'] as const);
  const size = Floats.BYTES_PER_ELEMENT;
  const file = await unpacker.unpack(name, size * count, (out) => {
    for (let first = 0; first < count; first += PIECE) {
      const values = new Floats(readNumbers(plane, first, Math.min(PIECE, count - first)));
      for (let i = 0; i < values.length; i++)
        if (values[i] < range[0] || values[i] > range[1]) values[i] = NaN;
      out.writeAt(size * first, new Uint8Array(values.buffer));
    }
  });
  return { file, position: 0, type: floats, bigEndian: false, parts: plane.parts, packing };
}
