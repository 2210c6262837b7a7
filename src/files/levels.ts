// How strong a stored channel is. An SNR holds only for a mean ‖h‖² of 1, and other programs seldom give that.
import { argument } from '../argument-names.js';
import { decibels, isFarFromOne } from '../signal/waveform/input-power.js';
import { frameStream } from '../stream/frame-stream.js';
import type { StoredSource } from './types.js';

const SAMPLED_FRAMES = 32;

/** Adds each user's Σ|H|² to its entry of `powers`. */
export function addColumnPowers(powers: Float64Array, H: Float32Array | Float64Array): void {
  for (let at = 0; at < H.length;)
    for (let user = 0; user < powers.length; user++, at += 2)
      powers[user] += H[at] * H[at] + H[at + 1] * H[at + 1];
}

export function meanOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Says so if a channel without a scenario is far from the power that its noise was set for. */
export async function powerWarning(source: StoredSource): Promise<string | undefined> {
  const { scenario, noiseVariance, referencePower = 1 } = source.info;
  if (scenario) return undefined;
  const { power } = await meanPowerOf(source);
  if (power === 0) return 'every entry of H is 0';
  if (!isFarFromOne(power / referencePower)) return undefined;
  const remedy = source.meanPower === undefined ? 'convert it to .npz, where ' : '';
  return (
    `a user's mean power ‖h‖² is ${decibels(power)} dB, so the SNR is ${decibels(power / noiseVariance)} dB ` +
    `and not ${decibels(referencePower / noiseVariance)} dB; ${remedy}${argument('normalize')} scales H to 0 dB`
  );
}

/** The mean ‖h‖², and the frames that it is from. A trace gives it from a few that are spread over it. */
export async function meanPowerOf(
  source: StoredSource,
): Promise<{ power: number; frames: number }> {
  const { frames: total } = source.ranges;
  if (source.meanPower !== undefined) return { power: source.meanPower, frames: total };
  const [[first, end], { users, subcarriers }] = [source.range, source.info];
  const powers = new Float64Array(users);
  const count = Math.min(total, SAMPLED_FRAMES);
  let frames = 0;
  for (let i = 0; i < count; i++) {
    for await (const { H } of frameStream(source, {
      from: first + Math.floor((i * (end - first)) / count),
      frames: 1,
    })) {
      addColumnPowers(powers, H);
      frames++;
    }
  }
  return { power: meanOf(powers) / (frames * subcarriers), frames };
}
