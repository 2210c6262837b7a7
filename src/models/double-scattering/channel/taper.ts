import { peakOffset } from '../../../array/geometry.js';
import { arrayOf, wavelengthM } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { Cluster } from '../../world.js';

type Tapered = Pick<Cluster, 'region' | 'slope'>;

/** Smaller amplitudes (−600 dB) become zero in float32, which keeps slow subnormals out of products. */
const MIN_AMPLITUDE = 1e-30;

/** The amplitudes of one quarter of a region, from its peak outwards. */
let quarter = new Float64Array();

/**
 * How a cluster's power is spread over its visibility region: ρ of eq. 6 on a ULA, and of eq. 12 on
 * a UPA. It goes row by row, and sums to 1.
 */
export function taper(scenario: Scenario, cluster: Tapered): Float64Array {
  const values = new Float64Array(cluster.region.rows * cluster.region.columns);
  writeRoots(scenario, cluster, values, 0, 0);
  for (let i = 0; i < values.length; i++) values[i] *= values[i];
  return values;
}

/** Writes √ρ from `out[first]` on. */
export function writeRoots(
  scenario: Scenario,
  { region: { rows, columns }, slope }: Tapered,
  out: Float32Array | Float64Array,
  first: number,
  least = MIN_AMPLITUDE,
): void {
  const { columnSpacing, rowSpacing } = arrayOf(scenario);
  const perMetre = scenario.clusters.taper.unit === 'db-per-metre';
  const decay = (Math.LN10 / 2) * slope * (perMetre ? wavelengthM(scenario) / 10 : 1);
  const peakRow = peakOffset(rows);
  const peak = peakOffset(columns);
  const size = (peakRow + 1) * (peak + 1);
  const roots = quarter.length < size ? (quarter = new Float64Array(size)) : quarter;
  // Along the peak's row they are a geometric series.
  const ratio = Math.exp(-decay * columnSpacing);
  let total = 0;
  for (let up = 0, at = 0, root = 1; up <= peakRow; up++) {
    for (let across = 0; across <= peak; across++, root *= ratio) {
      if (up > 0)
        root = Math.exp(-decay * Math.sqrt((across * columnSpacing) ** 2 + (up * rowSpacing) ** 2));
      roots[at++] = root;
      total += copies(up, rows) * copies(across, columns) * root * root;
    }
  }
  const scale = 1 / Math.sqrt(total);
  for (let row = 0; row < rows; row++) {
    const line = Math.abs(row - peakRow) * (peak + 1);
    for (let column = 0; column < columns; column++) {
      const root = scale * roots[line + Math.abs(column - peak)];
      out[first++] = root < least ? 0 : root;
    }
  }
}

/** How many of `count` antennas are this far from their peak. */
function copies(distance: number, count: number): number {
  return distance === 0 || 2 * distance === count ? 1 : 2;
}
