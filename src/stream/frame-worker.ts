// Runs in each worker thread: one pipeline, fed a batch of ticks at a time.
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { inheritModels } from '../models/registry.js';
import { recycle } from './buffer-pool.js';
import { type FrameJob, frameMaker } from './pipeline.js';
import type { Tick } from './types.js';

await inheritModels();
const make = frameMaker(workerData as FrameJob);

export interface FrameBatch {
  readonly ticks: Tick[];
  readonly buffers: Float32Array[];
}

export default function makeFrames({ ticks, buffers }: FrameBatch): unknown {
  buffers.forEach(recycle);
  const frames = ticks.map(({ index, extent }) => make(index, extent));
  return move({
    [transferableSymbol]: frames.flatMap(({ H, estimate }) =>
      [H, estimate].flatMap((array) => array?.buffer ?? []),
    ),
    [valueSymbol]: frames,
  } as never);
}
