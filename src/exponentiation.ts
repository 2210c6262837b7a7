// The last bit of `x ** y` depends on the version of Node, and from Node 24 on the system's C library.
// Math.exp and Math.log do not, so powers are made from them. Squares and powers of two are exact everywhere.

const TENS = Float64Array.from({ length: 601 }, (_, i) => Number(`1e${i - 300}`));

/** 10^exponent. It is correctly rounded for a whole exponent, so −40 dB is exactly 1e-4. */
export function powerOfTen(exponent: number): number {
  const whole = Math.round(exponent);
  if (!(Math.abs(whole) < 300)) return Math.exp(Math.LN10 * exponent);
  return TENS[whole + 300] * Math.exp(Math.LN10 * (exponent - whole));
}

/** The ratio of powers that `decibels` stands for. */
export function fromDecibels(decibels: number): number {
  return powerOfTen(decibels / 10);
}

/** base^exponent, for a base that is not negative. */
export function power(base: number, exponent: number): number {
  return exponent === 0 ? 1 : Math.exp(exponent * Math.log(base));
}
