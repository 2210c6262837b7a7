// The attributes by which netCDF files, classic and HDF5 alike, scale their numbers and mark missing ones.
import type { NumberType, Packing } from '../arrays/variable.js';

export const PACKING_ATTRIBUTES = ['scale_factor', 'add_offset', '_FillValue', 'missing_value'];

/** What netCDF leaves in an entry that was never written, unless the variable has a `_FillValue`. */
const UNWRITTEN: Partial<Record<NumberType, number>> = {
  i2: -32_767,
  i4: -2_147_483_647,
  f4: 9.969209968386869e36,
  f8: 9.969209968386869e36,
};

export function packingOf(
  attributes: Readonly<Record<string, unknown>>,
  type: NumberType,
  netcdf: boolean,
): Packing | undefined {
  const numbers = (name: string): number[] =>
    [attributes[name]].flat().filter((value) => typeof value === 'number');
  const [[scale = 1], [offset = 0], [fill = netcdf ? UNWRITTEN[type] : undefined], more] =
    PACKING_ATTRIBUTES.map(numbers);
  const missing = fill === undefined ? more : [fill, ...more];
  return scale === 1 && offset === 0 && missing.length === 0
    ? undefined
    : { scale, offset, missing };
}
