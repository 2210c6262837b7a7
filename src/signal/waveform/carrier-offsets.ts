import type { Kernel, Pointer } from '../../kernel/kernel.js';
import type { WaveformSettings } from './settings.js';

/** A user's offset acts on what it sends, and the other way on what it receives. `first` numbers the first sample of x. */
export function shiftCarrier(
  kernel: Kernel,
  settings: WaveformSettings,
  user: number,
  x: Pointer,
  first: number,
  count: number,
): void {
  const { carrierOffsetsHz, sampleRate, startSeconds, downlink } = settings;
  const offset = downlink ? -carrierOffsetsHz[user] : carrierOffsetsHz[user];
  if (offset !== 0)
    kernel.loops.rotate(x, count, first, offset / sampleRate, (offset * startSeconds) % 1);
}
