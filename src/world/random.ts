// Every draw comes from a generator keyed by what it belongs to, so no draw depends on which others
// were made before it. Changing a key or the order of draws under it changes users' channels.
import seedrandom from 'seedrandom';
import type { Distribution } from '../scenario/types.js';

/** Gives numbers uniform on (0, 1). */
export type Uniform = () => number;

export function keyed(key: string): Uniform {
  const generator = seedrandom.tychei(key);
  return () => generator() + 2 ** -33;
}

/** Takes two numbers whatever the law, so that changing one law moves no later draw. */
export function draw(law: Distribution, uniform: Uniform): number {
  const u = uniform();
  const v = uniform();
  if (typeof law === 'number') return law;
  if ('uniform' in law) return law.uniform[0] + u * (law.uniform[1] - law.uniform[0]);
  if ('exponential' in law) return -law.exponential.mean * Math.log(u);
  const gaussian = Math.sqrt(-2 * Math.log(u)) * Math.cos(2 * Math.PI * v);
  if ('normal' in law) return law.normal.mean + law.normal.sigma * gaussian;
  return law.lognormal.median * Math.exp(law.lognormal.sigma * gaussian);
}

/** 64 bits for the kernels' counter-based generator, which draws the many gains G and g. */
export type GainKey = readonly [number, number];

export function gainKey(key: string): GainKey {
  const generator = seedrandom.tychei(key);
  return [generator.int32(), generator.int32()];
}
