// The attributes by which netCDF files, classic and HDF5 alike, scale their numbers and mark missing ones.
import { quoted } from '../../scenario/issues.js';
import type { NumberType, Plane } from '../arrays/variable.js';

export const PACKING_ATTRIBUTES = [
  'scale_factor',
  'add_offset',
  '_FillValue',
  'missing_value',
  'valid_range',
  'valid_min',
  'valid_max',
  '_Unsigned',
];

/**
 * What netCDF leaves in an entry that was never written, unless the variable has a `_FillValue`.
 * Its user guide makes every value of a byte valid. The 64-bit values are rounded, as the entries are.
 */
const UNWRITTEN: Partial<Record<NumberType, number>> = {
  i2: -32_767,
  u2: 65_535,
  i4: -2_147_483_647,
  u4: 4_294_967_295,
  i8: -(2 ** 63),
  u8: 2 ** 64,
  f4: 9.969209968386869e36,
  f8: 9.969209968386869e36,
};

/** Makes a variable's numbers read as its attributes say. Plain HDF5, unlike `netcdf`, has no default fill values. */
export function withConventions(
  plane: Plane,
  variable: string,
  attributes: Readonly<Record<string, unknown>>,
  netcdf: boolean,
): Plane {
  const stored = plane.type;
  const refuse = (problem: string): never => {
    throw plane.file.error(`in the attributes of ${variable}, the ${problem}`);
  };
  const numbers = (name: string, count?: number): number[] => {
    const values = [attributes[name] ?? []].flat();
    if (values.length === 0) return [];
    if (values.length === (count ?? values.length) && values.every((n) => typeof n === 'number'))
      return values;
    const wanted = count === 2 ? 'two numbers' : 'a number';
    return refuse(
      `${name} is ${quoted(values.length > 1 ? values : values[0])}, and must be ${wanted}`,
    );
  };
  const [[scale = 1], [offset = 0]] = [numbers('scale_factor', 1), numbers('add_offset', 1)];
  const [least = numbers('valid_min', 1)[0], most = numbers('valid_max', 1)[0]] = numbers(
    'valid_range',
    2,
  );

  const sign = String(attributes._Unsigned).toLowerCase();
  if (sign === 'false' && stored[0] === 'u')
    refuse('_Unsigned is "false", and the type is unsigned; remove it, or store signed numbers');
  // Before there was _Unsigned, a range such as 0 to 255 said the same of bytes.
  const unsigned =
    stored[0] === 'i' &&
    (sign === 'true' ||
      (sign !== 'false' && stored === 'i1' && least >= 0 && most > 127 && most < 256));
  const type = unsigned ? (stored.replace('i', 'u') as NumberType) : stored;
  /** An attribute has the sign of the stored type, and may have more digits than that. */
  const asEntry = (value: number): number => {
    if (unsigned && value < 0) return value + 2 ** (8 * Number(stored.slice(1)));
    return type === 'f4' ? Math.fround(value) : value;
  };

  const [fill = netcdf ? UNWRITTEN[stored] : undefined] = numbers('_FillValue');
  const missing = [fill ?? [], numbers('missing_value')].flat().map(asEntry);
  const scaled = scale !== 1 || offset !== 0;
  if (!scaled && missing.length === 0 && (least ?? most) === undefined) return { ...plane, type };

  const range = [
    least === undefined ? -Infinity : asEntry(least),
    most === undefined ? Infinity : asEntry(most),
  ] as const;
  const found = `valid range is ${range.join(' to ')}`;
  if (!(range[0] <= range[1])) refuse(`${found}, which holds no number`);
  if (scaled && type[0] !== 'f' && range.some((bound) => Math.floor(bound) !== bound))
    refuse(
      `${found}, which may be meant before or after scaling; give it in the stored whole numbers, or remove it`,
    );
  return { ...plane, type, packing: { scale, offset, missing, range } };
}
