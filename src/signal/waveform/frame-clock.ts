// Which samples of a waveform lie in which frame, and between which knots. A knot is an instant at
// which the paths are taken. Each frame begins with one, and they are counted from the signal's start.
import type { WaveformSettings } from './settings.js';

type Clock = Pick<WaveformSettings, 'from' | 'samplesPerFrame' | 'knotsPerFrame'>;

/** Rounding must not make a frame that starts on a sample start one later. */
const JUST_UNDER_1 = 1 - 2 ** -50;

/** The first sample at or after a knot's time. */
export function firstSampleAt({ samplesPerFrame, knotsPerFrame }: Clock, knot: number): number {
  return Math.ceil((knot / knotsPerFrame) * samplesPerFrame * JUST_UNDER_1);
}

/** The last knot whose time is not after a sample's. */
export function knotOf(clock: Clock, sample: number): number {
  const knot = Math.floor((sample / clock.samplesPerFrame) * clock.knotsPerFrame);
  if (firstSampleAt(clock, knot + 1) <= sample) return knot + 1;
  return firstSampleAt(clock, knot) > sample ? knot - 1 : knot;
}

export function firstSampleOf(clock: Clock, frame: number): number {
  return firstSampleAt(clock, (frame - clock.from) * clock.knotsPerFrame);
}

export function frameOf(clock: Clock, sample: number): number {
  return clock.from + Math.floor(knotOf(clock, sample) / clock.knotsPerFrame);
}
