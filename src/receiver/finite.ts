/** The position of the first NaN or infinity, or −1. */
export function firstNonFinite(values: Float32Array): number {
  for (let at = 0; at < values.length; at++) if (values[at] - values[at] !== 0) return at;
  return -1;
}
