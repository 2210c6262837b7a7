import { birthDeathProcessOf } from '../../scenario/derived.js';
import type { Scenario } from '../../scenario/types.js';

/** A run stands for other worlds once its clusters have been replaced about this often. */
const ENOUGH_LIFETIMES = 100;
const ENOUGH_WORLDS = 100;
const ADVICE = 'For a BER with an interval, use ber_curve in Python, or xlchan sweep --ber.';

/** Why a score over `frames` frames, which span `steps` steps, may be far from the scenario's mean. */
export function scoreCaveat(
  scenario: Scenario | undefined,
  frames: number,
  steps: number,
): string | undefined {
  if (!scenario) return undefined;
  const { axis, stepSeconds } = scenario.evolution;
  if (axis === 'independent')
    return frames < ENOUGH_WORLDS
      ? `These are too few worlds to stand for others. ${ADVICE}`
      : undefined;
  const lifetime = birthDeathProcessOf(scenario, 'clusters')?.meanLifetime;
  if (!lifetime)
    return `This is one world, whose clusters never change, so it does not stand for others. ${ADVICE}`;
  const lifetimes = (axis === 'time' ? steps * stepSeconds : steps) / lifetime;
  if (lifetimes >= ENOUGH_LIFETIMES && frames >= ENOUGH_WORLDS) return undefined;
  return (
    `This is too little of one world to stand for others: it spans ${Number(lifetimes.toPrecision(2))} ` +
    `of a cluster's mean lifetimes, and about ${ENOUGH_LIFETIMES} are needed, with a frame in each. ${ADVICE}`
  );
}
