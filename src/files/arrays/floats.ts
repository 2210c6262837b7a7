// The floating-point types that JavaScript has no array for.
import type { InputFile } from '../input-file.js';

const LONG_BIAS = 16_383;
/** No channel has a number outside the range of float64. */
const PLAUSIBLE_EXPONENT = 1100;
const ENOUGH_EVIDENCE = 256;

function float(
  sign: number,
  exponent: number,
  most: number,
  bias: number,
  fraction: number,
): number {
  const magnitude =
    exponent === most
      ? fraction
        ? NaN
        : Infinity
      : exponent === 0
        ? fraction * 2 ** (1 - bias)
        : (1 + fraction) * 2 ** (exponent - bias);
  return sign ? -magnitude : magnitude;
}

function half(bytes: Buffer, at: number): number {
  const bits = bytes.readUInt16LE(at);
  return float(bits >> 15, (bits >> 10) & 31, 31, 15, (bits & 1023) / 1024);
}

/** Intel's 80 bits, of which the 64th is the whole part. The padding after them may hold anything. */
function extended(bytes: Buffer, at: number): number {
  const top = bytes.readUInt16LE(at + 8);
  const fraction =
    (bytes.readUInt32LE(at + 4) & 0x7fff_ffff) / 2 ** 31 + bytes.readUInt32LE(at) / 2 ** 63;
  return float(top >> 15, top & 0x7fff, 0x7fff, LONG_BIAS, fraction);
}

function quadruple(bytes: Buffer, at: number): number {
  const top = bytes.readUInt16LE(at + 14);
  const fraction = bytes.readUIntLE(at + 8, 6) / 2 ** 48 + bytes.readUInt32LE(at + 4) / 2 ** 80;
  return float(top >> 15, top & 0x7fff, 0x7fff, LONG_BIAS, fraction);
}

/** Each reads one little-endian number. */
export const OTHER_FLOATS = {
  f2: { size: 2, read: half },
  f12: { size: 12, read: extended },
  f16: { size: 16, read: extended },
  quadruple: { size: 16, read: quadruple },
} as const;

/**
 * NumPy's float128 is Intel's type or IEEE's quadruple, by the machine that wrote it, and the file does
 * not say which. The numbers do: under the wrong reading they are not valid, or are all zero.
 */
export function longDoubleType(
  file: InputFile,
  position: number,
  count: number,
  bigEndian: boolean,
): 'f16' | 'quadruple' {
  if (bigEndian) return 'quadruple';
  const plausible = (top: number): boolean =>
    (top & 0x7fff) === 0x7fff || Math.abs((top & 0x7fff) - LONG_BIAS) < PLAUSIBLE_EXPONENT;
  const isZero = (bytes: Buffer, at: number, last: number): boolean =>
    (bytes[at + last] & 0x7f) === 0 && bytes.subarray(at, at + last).every((byte) => byte === 0);
  let [intel, quadruples, notQuadruple] = [0, 0, false];
  for (const bytes of file.pieces(position, 16 * count)) {
    for (let at = 0; at < bytes.length; at += 16) {
      if (plausible(bytes.readUInt16LE(at + 14))) quadruples++;
      else notQuadruple ||= !isZero(bytes, at, 15);
      if (isZero(bytes, at, 9)) continue;
      if (!(bytes[at + 7] & 0x80 && plausible(bytes.readUInt16LE(at + 8))))
        return notQuadruple ? 'f16' : 'quadruple';
      if (++intel === ENOUGH_EVIDENCE) return 'f16';
    }
  }
  return intel === 0 && quadruples > 0 && !notQuadruple ? 'quadruple' : 'f16';
}
