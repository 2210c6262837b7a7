// Runs in each worker thread: makes one block of a waveform's output at a time.
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { Propagator } from '../signal/waveform/propagator.js';
import type { WaveformSettings } from '../signal/waveform/settings.js';
import type { SegmentBatch } from './propagate.js';

const propagator = new Propagator(workerData as WaveformSettings);

export default function makeBlock({ segments, length }: SegmentBatch): unknown {
  const block = propagator.block(segments, length);
  return move({ [transferableSymbol]: [block.samples.buffer], [valueSymbol]: block } as never);
}
