import { GramMatrix } from '../kernel/gram-matrix.js';
import { Kernel } from '../kernel/kernel.js';
import { Multiplier } from '../kernel/product.js';
import { SvdSolver } from '../kernel/svd.js';

export interface Workspace {
  readonly gram: GramMatrix;
  readonly solver: SvdSolver;
  readonly multiplier: Multiplier;
}

let shared: Workspace | undefined;

/** The kernel memory that all receivers on this thread use in turn. */
export function workspace(): Workspace {
  if (!shared) {
    const kernel = new Kernel();
    shared = {
      gram: new GramMatrix(kernel),
      solver: new SvdSolver(kernel),
      multiplier: new Multiplier(kernel),
    };
  }
  return shared;
}
