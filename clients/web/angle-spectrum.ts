import FFT from 'fft.js';
import { ArrayGeometry } from '../../src/array/geometry.js';

/** From −90° to 90°, in half degrees. */
export const ANGLES = 361;
/** At this many points of the transform for each column, a peak loses under 0.25 dB between two. */
const PADDING = 4;

export function angleOf(bin: number): number {
  return (bin - (ANGLES - 1) / 2) / 2;
}

/**
 * The amplitude that a beam towards each azimuth takes from each user, as complex users × `ANGLES`.
 * The powers of the rows and slants are added, so a plane wave peaks at the user's ‖h‖². A bin that is
 * wider than a beam shows its strongest.
 */
export function angleSpectrum(
  H: Float32Array,
  users: number,
  { columns, rows, slants: { length: slants }, columnSpacing }: ArrayGeometry,
): Float32Array {
  const size = 2 ** Math.ceil(Math.log2(Math.max(PADDING * columns, 64)));
  const fft = new FFT(size);
  const [line, beams, powers] = [
    new Float64Array(2 * size),
    new Float64Array(2 * size),
    new Float64Array(size),
  ];
  // A wave from a positive azimuth has a falling phase, so it lies at a negative frequency.
  const pointAt = (degrees: number): number =>
    Math.round(-size * columnSpacing * Math.sin((degrees * Math.PI) / 180));
  const spectrum = new Float32Array(2 * users * ANGLES);
  for (let user = 0; user < users; user++) {
    powers.fill(0);
    for (let each = 0; each < rows * slants; each++) {
      const first = Math.floor(each / slants) * columns * slants + (each % slants);
      for (let column = 0; column < columns; column++) {
        const at = 2 * ((first + column * slants) * users + user);
        line[2 * column] = H[at];
        line[2 * column + 1] = H[at + 1];
      }
      fft.transform(beams, line);
      for (let i = 0; i < size; i++) powers[i] += beams[2 * i] ** 2 + beams[2 * i + 1] ** 2;
    }
    for (let bin = 0; bin < ANGLES; bin++) {
      const [from, to] = [pointAt(angleOf(bin + 0.5)), pointAt(angleOf(bin - 0.5))];
      let peak = 0;
      for (let i = from; i <= Math.min(to, from + size); i++)
        peak = Math.max(peak, powers[i & (size - 1)]);
      spectrum[2 * (user * ANGLES + bin)] = Math.sqrt(peak / columns);
    }
  }
  return spectrum;
}
