import tychei from 'seedrandom/lib/tychei.js';
import type { Distribution, PerUser } from '../scenario/types.js';
import type { RandomKey, Uniform } from './random-key.js';

/** Numbers uniform on (0, 1). A trial has hundreds of names, and gets the same numbers sooner from a `RandomKey`. */
export function keyedUniform(name: string): () => number {
  const generator = tychei(name);
  return () => generator() + 2 ** -33;
}

/** The least uniform number is 2⁻³³, so an exponential draw stays below this many means. */
export const MAX_EXPONENTIAL_MEANS = 23;

/** Takes two numbers whatever the distribution, so that changing one moves no later draw. */
export function draw(distribution: Distribution, uniform: Uniform): number {
  const u = uniform.next();
  const v = uniform.next();
  if (typeof distribution === 'number') return distribution;
  if ('uniform' in distribution)
    return distribution.uniform[0] + u * (distribution.uniform[1] - distribution.uniform[0]);
  if ('exponential' in distribution) return -distribution.exponential.mean * Math.log(u);
  const gaussian = Math.sqrt(-2 * Math.log(u)) * Math.cos(2 * Math.PI * v);
  if ('normal' in distribution)
    return distribution.normal.mean + distribution.normal.sigma * gaussian;
  return distribution.lognormal.median * Math.exp(distribution.lognormal.sigma * gaussian);
}

/** One user's value: the listed one, or a draw whose key is `root`, the user and `name`. */
export function drawForUser(values: PerUser, user: number, root: RandomKey, name: string): number {
  return Array.isArray(values)
    ? (values[user] as number)
    : draw(values as Distribution, root.and('/user/', user).uniform(name));
}
