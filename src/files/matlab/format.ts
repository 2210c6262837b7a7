// Constants of MATLAB's level 5 MAT-file, which its versions 5 to 7 write.

export const HEADER_BYTES = 128;
export const VERSION_5 = 0x0100;

/** The types of data elements. */
export const MI = {
  int8: 1,
  int32: 5,
  uint32: 6,
  single: 7,
  double: 9,
  matrix: 14,
  compressed: 15,
  utf8: 16,
} as const;

/** The classes of arrays. Those from `double` to `uint64` are numeric. */
export const MX = {
  cell: 1,
  struct: 2,
  char: 4,
  sparse: 5,
  double: 6,
  single: 7,
  uint64: 15,
} as const;

export const FLAG = { complex: 0x0800, logical: 0x0200 } as const;

/** Elements are padded to a multiple of 8 bytes. */
export function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}
