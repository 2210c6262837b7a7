import tychei from 'seedrandom/lib/tychei.js';

/** The 64 bits that choose one stream of the kernels' counter-based Gaussian generator. */
export type GaussianKey = readonly [number, number];

/** A name always gives the same key, so changing a name changes users' results. */
export function gaussianKey(name: string): GaussianKey {
  const generator = tychei(name);
  return [generator.int32(), generator.int32()];
}
