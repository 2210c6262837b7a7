// Runs in each worker thread: one pipeline, fed a batch of ticks at a time.
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { Subject } from 'rxjs';
import { recycle } from './buffer-pool.js';
import { generate, type FrameJob } from './generate.js';
import type { Frame } from './types.js';

const ticks$ = new Subject<number>();
let frames: Frame[] = [];
let failure: unknown;

ticks$.pipe(generate(workerData as FrameJob)).subscribe({
  next: (frame) => frames.push(frame),
  error: (error: unknown) => (failure = error),
});

export interface FrameBatch {
  readonly indices: number[];
  readonly buffers: Float32Array[];
}

export default function makeFrames({ indices, buffers }: FrameBatch): unknown {
  buffers.forEach(recycle);
  const batch: Frame[] = (frames = []);
  for (const index of indices) ticks$.next(index);
  if (failure) throw failure;
  return move({
    [transferableSymbol]: batch.map(({ H }) => H.buffer),
    [valueSymbol]: batch,
  } as never);
}
