// The paper's own formulas, for the library's users and for `reproduce`.
export { taper } from './channel/taper.js';
export type { ComplexMatrix } from './paper/complex-matrix.js';
export * as paper from './paper/matrices.js';
