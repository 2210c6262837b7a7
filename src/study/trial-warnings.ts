import type { Scenario } from '../scenario/types.js';

export const FROZEN_WARNING =
  'birth and death have no effect, since evolution.warmupSteps is 0; set it to a number, or to users';

/** Its trials all have the populations of the start, although it has rates for them. */
export function isFrozen({ birthDeath, evolution }: Scenario): boolean {
  return evolution.warmupSteps === 0 && Object.values(birthDeath).some(Boolean);
}

export const CSI_WARNING =
  'csi changes the SINR but not the BER, whose built-in receivers know H or estimate it from the pilots of the block';
