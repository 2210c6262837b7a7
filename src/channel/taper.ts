import { gridOf, wavelengthM } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { peakOffset } from '../world/geometry.js';
import type { Cluster } from '../world/types.js';

/**
 * How a cluster's power is spread over its visibility region: ρ of eq. 6 on a ULA, and of eq. 12 on
 * a UPA. It goes row by row, and sums to 1.
 */
export function taper(
  scenario: Scenario,
  { region, slope }: Pick<Cluster, 'region' | 'slope'>,
): Float64Array {
  const { columnSpacing, rowSpacing } = gridOf(scenario.array);
  const perMetre = scenario.clusters.taper.unit === 'db-per-metre';
  const decay = Math.LN10 * slope * (perMetre ? wavelengthM(scenario) / 10 : 1);
  const powers = new Float64Array(region.rows * region.columns);
  let total = 0;
  for (let i = 0; i < powers.length; i++) {
    const y = ((i % region.columns) - peakOffset(region.columns)) * columnSpacing;
    const z = (Math.floor(i / region.columns) - peakOffset(region.rows)) * rowSpacing;
    total += powers[i] = Math.exp(-decay * Math.sqrt(y * y + z * z));
  }
  for (let i = 0; i < powers.length; i++) powers[i] /= total;
  return powers;
}
