// Runs in each worker thread: one pipeline, fed a batch of ticks at a time.
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { Subject } from 'rxjs';
import { recycle } from './buffer-pool.js';
import { generate, type FrameJob } from './generate.js';
import { frameMaker } from './partial-frames.js';
import type { Extent, PartialFrame } from './types.js';

const ticks$ = new Subject<number>();
const makePartly = frameMaker(workerData as FrameJob);
let frames: PartialFrame[] = [];
let failure: unknown;

ticks$.pipe(generate(workerData as FrameJob)).subscribe({
  next: (frame) => frames.push(frame),
  error: (error: unknown) => (failure = error),
});

export interface FrameBatch {
  readonly indices: number[];
  readonly buffers: Float32Array[];
  /** How much of each frame to make, if not all. */
  readonly extents?: Extent[];
}

export default function makeFrames({ indices, buffers, extents }: FrameBatch): unknown {
  buffers.forEach(recycle);
  const batch: PartialFrame[] = (frames = []);
  indices.forEach((index, i) =>
    extents ? batch.push(makePartly(index, extents[i])) : ticks$.next(index),
  );
  if (failure) throw failure;
  return move({
    [transferableSymbol]: batch.flatMap(({ H, estimate }) =>
      [H, estimate].flatMap((array) => array?.buffer ?? []),
    ),
    [valueSymbol]: batch,
  } as never);
}
