import { InputError } from '../errors.js';
import type { Channel } from './types.js';

/** The position of the first NaN or infinity, or −1. */
export function firstNonFinite(values: Float32Array): number {
  for (let at = 0; at < values.length; at++) if (values[at] - values[at] !== 0) return at;
  return -1;
}

export function nonFiniteEntry({ H, users }: Channel): InputError {
  const at = firstNonFinite(H);
  const entry = Math.floor(at / 2);
  return new InputError(
    `H holds ${H[at]} at antenna ${Math.floor(entry / users)}, user ${entry % users}`,
  );
}
