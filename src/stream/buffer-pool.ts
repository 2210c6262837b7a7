// A new H for every frame drives V8 into full collections, which cost a fifth of the time. A
// consumer that shows its frames to nobody else can hand the arrays back instead.

/** Enough for the batches of two worker threads. One array is kept whatever its size. */
const SPARE_BYTES = 2 ** 25;
const spares: Float32Array[] = [];

/** The caller must hold the only reference to `H`, and never use it again. */
export function recycle(H: Float32Array): void {
  if (spares.length * H.byteLength < SPARE_BYTES) spares.push(H);
}

/** An array with any contents. */
export function spareArray(length: number): Float32Array {
  const spare = spares.pop();
  return spare?.length === length ? spare : new Float32Array(length);
}

/** Up to `count` arrays, for another thread to fill. */
export function takeSpares(count: number): Float32Array[] {
  return spares.splice(-count);
}
