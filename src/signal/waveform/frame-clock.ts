// Which samples of a waveform lie in which frame.
import type { WaveformSettings } from './settings.js';

type Clock = Pick<WaveformSettings, 'from' | 'samplesPerFrame'>;

/** Rounding must not make a frame that starts on a sample start one later. */
const JUST_UNDER_1 = 1 - 2 ** -50;

/** The first sample at or after a frame's time. */
export function firstSampleOf({ from, samplesPerFrame }: Clock, index: number): number {
  return Math.ceil((index - from) * samplesPerFrame * JUST_UNDER_1);
}

/** The last frame whose time is not after a sample's. */
export function frameOf(clock: Clock, sample: number): number {
  const index = clock.from + Math.floor(sample / clock.samplesPerFrame);
  if (firstSampleOf(clock, index + 1) <= sample) return index + 1;
  return firstSampleOf(clock, index) > sample ? index - 1 : index;
}
