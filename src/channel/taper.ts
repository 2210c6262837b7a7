import { gridOf, wavelengthM } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { peakOffset } from '../world/geometry.js';
import type { Cluster } from '../world/types.js';

type Tapered = Pick<Cluster, 'region' | 'slope'>;

/**
 * How a cluster's power is spread over its visibility region: ρ of eq. 6 on a ULA, and of eq. 12 on
 * a UPA. It goes row by row, and sums to 1.
 */
export function taper(scenario: Scenario, cluster: Tapered): Float64Array {
  const { rows, columns } = cluster.region;
  const powers = new Float64Array(rows * columns);
  forEachAmplitude(scenario, cluster, (row, column, amplitude) => {
    powers[row * columns + column] = amplitude * amplitude;
  });
  return powers;
}

/** Gives √ρ at each antenna of the region. */
export function forEachAmplitude(
  scenario: Scenario,
  { region: { rows, columns }, slope }: Tapered,
  take: (row: number, column: number, amplitude: number) => void,
): void {
  const { columnSpacing, rowSpacing } = gridOf(scenario.array);
  const perMetre = scenario.clusters.taper.unit === 'db-per-metre';
  const decay = (Math.LN10 / 2) * slope * (perMetre ? wavelengthM(scenario) / 10 : 1);
  const peakRow = peakOffset(rows);
  const peakColumn = peakOffset(columns);
  // The taper is the same on both sides of its peak, and along the peak's row it is a geometric series.
  const ratio = Math.exp(-decay * columnSpacing);
  const quarter = [1];
  for (let across = 1; across <= peakColumn; across++) quarter.push(quarter[across - 1] * ratio);
  for (let up = 1; up <= peakRow; up++)
    for (let across = 0; across <= peakColumn; across++)
      quarter.push(
        Math.exp(-decay * Math.sqrt((across * columnSpacing) ** 2 + (up * rowSpacing) ** 2)),
      );
  const at = (row: number, column: number): number =>
    quarter[Math.abs(row - peakRow) * (peakColumn + 1) + Math.abs(column - peakColumn)];
  let total = 0;
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) total += at(row, column) ** 2;
  const scale = 1 / Math.sqrt(total);
  for (let row = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) take(row, column, scale * at(row, column));
}
