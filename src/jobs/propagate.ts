// Sends a signal of known length through a channel, in constant memory and on any number of threads.
import { setImmediate } from 'node:timers/promises';
import { argument } from '../argument-names.js';
import { InputError } from '../errors.js';
import { firstSampleAt, knotOf } from '../signal/waveform/frame-clock.js';
import { levelProblem, type PowerMeter } from '../signal/waveform/input-power.js';
import {
  detached,
  type OutputBlock,
  Propagator,
  type Segment,
} from '../signal/waveform/propagator.js';
import type { WaveformSettings } from '../signal/waveform/settings.js';
import type { SampleBlock } from '../signal/waveform/types.js';
import { inOrder } from '../stream/in-order.js';
import { threadPool } from '../stream/thread-pool.js';
import type { Waveform } from '../stream/waveform.js';
import type { Warn } from '../warnings.js';
import { signalSummary, type SignalSummary } from './signal-summary.js';

export interface WholeSignal {
  readonly length: number;
  /** It may put the samples in `room`, which is large enough. */
  read(first: number, count: number, room: Float32Array): SampleBlock;
}

export interface SegmentBatch {
  readonly segments: readonly Segment[];
  readonly length: number;
}

/** A batch has at most this many samples over all ports of either side, and this many segments. */
const BATCH_ENTRIES = 2 ** 20;
const BATCH_SEGMENTS = 32;

export interface PropagateJob {
  readonly workers?: number;
  readonly warn: Warn;
}

/** `open` is called once the level is settled, and gives what takes the output's blocks. */
export async function propagateSignal(
  waveform: Waveform,
  signal: WholeSignal,
  { workers, warn }: PropagateJob,
  open: (settings: WaveformSettings) => (block: SampleBlock) => void,
): Promise<SignalSummary> {
  const started = performance.now();
  const input = await measureWhole(waveform, signal);
  const write = open(waveform.settings);
  let outputEnergy = 0;
  for await (const block of propagateWhole(waveform, signal, workers)) {
    write(block);
    outputEnergy += block.energy;
  }
  if (input.power === 0) warn('every sample of the input is 0');
  else if (outputEnergy === 0)
    warn(
      `no path joins these users and antennas, so none of the signal arrives; choose other ${argument('antennas')}, or use ${argument('beams')}`,
    );
  const seconds = (performance.now() - started) / 1000;
  return signalSummary(waveform.settings, { samples: signal.length, input, outputEnergy, seconds });
}

/** Reads the signal through, and settles its level. With noise, a power far from 1 needs a level. */
async function measureWhole(waveform: Waveform, signal: WholeSignal): Promise<PowerMeter> {
  const meter = waveform.newMeter();
  const most = Math.ceil(BATCH_ENTRIES / Math.max(waveform.settings.inputs, 32));
  const room = roomFor(waveform.settings.inputs, most, signal);
  for (let first = 0; first < signal.length; first += most) {
    meter.add(signal.read(first, Math.min(most, signal.length - first), room));
    await setImmediate();
  }
  waveform.takeLevel(meter.power, 'the input');
  const problem = waveform.lacksLevel && levelProblem(meter.power, waveform.settings.noiseVariance);
  if (!problem) return meter;
  throw new InputError(
    `${problem}; say which you mean: ${argument('level', 'measured')} makes the SNR hold for this signal, and ${argument('level', 0)} keeps the noise as it is`,
  );
}

/** Memory for one block after another, since fresh memory costs more than a copy. */
function roomFor(ports: number, length: number, signal: WholeSignal): Float32Array {
  return new Float32Array(2 * ports * Math.min(length, signal.length));
}

function batchLength({ inputs, outputs }: WaveformSettings): number {
  return Math.ceil(BATCH_ENTRIES / Math.max(inputs, outputs, 32));
}

function* batchesOf(waveform: Waveform, signal: WholeSignal): Generator<SegmentBatch> {
  const { input, settings } = waveform;
  const room = roomFor(settings.inputs, batchLength(settings) + settings.latency, signal);
  while (waveform.next < signal.length) {
    const first = waveform.next;
    // It ends at a knot if it can, since every cut wastes a part of a transform.
    const limit = first + batchLength(settings);
    const atKnot = firstSampleAt(settings, knotOf(settings, limit));
    const end = Math.min(atKnot > first ? atKnot : limit, signal.length);
    const lacking = Math.min(end + settings.latency, signal.length) - input.end;
    if (lacking > 0) input.append(signal.read(input.end, lacking, room), true);
    const segments: Segment[] = [];
    for (const segment of waveform.segments(end - first)) {
      if (segments.push(segment) === BATCH_SEGMENTS) break;
    }
    yield { segments, length: waveform.next - first };
  }
}

/** The output's blocks, in order. They are the same for any number of workers, and each holds only until the next. */
async function* propagateWhole(
  waveform: Waveform,
  signal: WholeSignal,
  workers = 1,
): AsyncGenerator<OutputBlock> {
  if (workers === 1) {
    const propagator = new Propagator(waveform.settings);
    const room = roomFor(waveform.settings.outputs, batchLength(waveform.settings), signal);
    for (const { segments, length } of batchesOf(waveform, signal)) {
      yield propagator.block(segments, length, room);
      // The event loop gets a turn, to hear of a request to stop.
      await setImmediate();
    }
    return;
  }
  const pool = threadPool<SegmentBatch, OutputBlock>('#segment-worker', workers, waveform.settings);
  const run = (batch: SegmentBatch): Promise<OutputBlock> => {
    const segments = batch.segments.map(detached);
    return pool.run({ ...batch, segments }, {
      transferList: segments.map(({ x }) => x[0].buffer),
    } as never);
  };
  try {
    const batches = batchesOf(waveform, signal);
    for await (const [, block] of inOrder(batches, { window: 2 * workers, run })) yield block;
  } finally {
    await pool.destroy();
  }
}
