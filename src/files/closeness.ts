/** Whether stored numbers are the ones made again, to within this share of the largest. */
export function isClose(stored: Float32Array, fresh: Float32Array, tolerance = 1e-4): boolean {
  let [largest, gap] = [0, 0];
  for (let at = 0; at < fresh.length; at++) {
    largest = Math.max(largest, Math.abs(fresh[at]));
    gap = Math.max(gap, Math.abs(stored[at] - fresh[at]));
  }
  return gap <= tolerance * largest;
}
