// Which route is the quicker one for a stretch. The choice changes only the rounding, and it follows
// from the stretch alone, so that any thread makes the same.
import { LANES, POINT_BYTES } from '../../kernel/spectrum-loops.js';
import { blocksFor } from './overlap-save.js';
import { quadsIn } from './response-spectra.js';
import { maxSegmentLength, type Stretch } from './route.js';
import type { WaveformSettings } from './settings.js';

/**
 * Rough times in nanoseconds: a complex product and sum, a sample of a delay filter or of a faded row,
 * putting one gain in a table, a lane of a transform for each doubling of its size, and loading a point.
 */
const NS = { product: 0.15, filter: 2.6, row: 0.5, gain: 12, transform: 0.11, load: 1.2 };

const SIZES = Array.from({ length: 9 }, (_, i) => 64 << i);
/** The spectra of a response that are larger than this no longer stay in the cache. */
const CACHED_BYTES = 2 ** 23;
/** For the spectra of two responses and of the blocks in work. */
const MAX_SPECTRA_BYTES = 2 ** 27;

export interface Plan {
  /** The size of overlap-save's transforms. Without one, the delay lines are quicker. */
  readonly size?: number;
  readonly ns: number;
}

export function planOf(
  settings: WaveformSettings,
  { responses, length, lead, knotsPerFrame }: Stretch,
): Plan {
  const { inputs, outputs, downlink, latency, samplesPerFrame } = settings;
  const perKnot = Math.max(1, samplesPerFrame / knotsPerFrame);
  const knots = responses.length;
  const { gains, filters, delays, pairs, quadGains } = responses[0].counts;

  const filtering = filters * NS.filter * (downlink ? knots : 1);
  const lines = {
    ns:
      Math.max(length, 16) * (knots * (gains * NS.product + outputs * NS.row) + filtering) +
      (length / perKnot) * gains * NS.gain,
  };

  const spectraNs = (size: number, samples: number): number => {
    const transform = size * LANES * NS.transform * Math.log2(size);
    const blocks = Math.ceil(samples / (size - lead - latency));
    const block =
      knots * pairs * size * LANES * NS.product +
      (quadsIn(inputs) + knots * quadsIn(outputs)) * transform;
    const loading = Math.ceil(blocks / blocksFor(size)) * knots * pairs * size * NS.load;
    const making =
      size * (quadGains * LANES * NS.product + pairs * NS.load) +
      quadsIn(delays) * transform +
      (gains * NS.gain) / 2;
    const slowness = size * pairs * POINT_BYTES > CACHED_BYTES ? 1.5 : 1;
    return slowness * (blocks * block + loading + (samples / perKnot) * making);
  };
  const points = (size: number): number =>
    responses.reduce((sum, { counts }) => sum + counts.pairs + quadsIn(counts.delays), 0) +
    blocksFor(size) * (quadsIn(inputs) + 2 * (downlink ? quadsIn(outputs) : 1) + 1);
  // The size must not follow the length, or the spectra would be made anew for every stretch.
  const usual = Math.min(perKnot, maxSegmentLength(settings));
  const [size] = SIZES.filter(
    (each) => each > lead + latency && each * points(each) * POINT_BYTES <= MAX_SPECTRA_BYTES,
  ).sort((a, b) => spectraNs(a, usual) - spectraNs(b, usual));
  const ns = size ? spectraNs(size, length) : Infinity;
  return ns < lines.ns ? { size, ns } : lines;
}
