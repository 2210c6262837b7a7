// The fields of a point are those of ../plane-waves.ts, in the same order.
import { entryBytes, sumTile, TILE_BYTES } from './product';
import { plus } from './tile';
import { fractions, storePolar } from './trig';

const POINT_BYTES: usize = 24;

/** The phases of two waves at (x, y), in turns. */
function phases(waves: usize, x: v128, y: v128): v128 {
  return plus(f64x2.mul(v128.load(waves), x), v128.load(waves, 32), y);
}

export function planeWaveSums(
  out: usize,
  points: usize,
  count: usize,
  waves: usize,
  waveCount: usize,
  columns: usize,
  scratch: usize,
): void {
  const rowBytes = columns * 8;
  const list = scratch + 8 * ((waveCount + 3) & ~3);
  const end = list + waveCount * entryBytes<f32>();
  for (let i: usize = 0; i < waveCount; i++)
    store<usize>(list + i * entryBytes<f32>(), i * rowBytes);
  for (; count > 0; count--, points += POINT_BYTES, out += rowBytes) {
    const x = v128.load64_splat(points);
    const y = v128.load64_splat(points, 8);
    const amplitude = v128.load32_splat(points, 16);
    for (let i: usize = 0; i < waveCount; i += 4) {
      const low = inline.always(phases(waves + 16 * i, x, y));
      const high = inline.always(phases(waves + 16 * i + 16, x, y));
      inline.always(storePolar(scratch + 8 * i, amplitude, fractions(low, high)));
    }
    for (let from = scratch, to = list; to < end; from += 8, to += entryBytes<f32>())
      store<u64>(to, load<u64>(from), 4);
    // A row's last tile spills into the next row, which is written later.
    const gains = load<usize>(points, 20);
    for (let at: usize = 0; at < rowBytes; at += TILE_BYTES)
      inline.always(sumTile<f32>(out + at, gains + at, list, end));
  }
}
