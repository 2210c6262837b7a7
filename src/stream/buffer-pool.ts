// A new H for every frame drives V8 into full collections, which cost a fifth of the time. A
// consumer that shows its frames to nobody else can hand the arrays back instead.

/** Enough for the batches of two worker threads. One array is kept whatever its size. */
const POOL_BYTES = 2 ** 25;
const pool: Float32Array[] = [];

/** The caller must hold the only reference to `H`, and never use it again. */
export function recycle(H: Float32Array): void {
  if (pool.length * H.byteLength < POOL_BYTES) pool.push(H);
}

/** An array with any contents. */
export function pooledArray(length: number): Float32Array {
  const pooled = pool.pop();
  return pooled?.length === length ? pooled : new Float32Array(length);
}

/** Up to `count` arrays, for another thread to fill. */
export function takeFromPool(count: number): Float32Array[] {
  return pool.splice(-count);
}
