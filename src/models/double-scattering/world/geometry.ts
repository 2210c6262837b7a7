import { RADIANS_PER_DEGREE } from '../../../array/patterns.js';
import { arrayOf, arrayStepM } from '../../../scenario/derived.js';
import type { ListedCluster, Scenario } from '../../../scenario/types.js';
import type { Uniform } from '../../random-key.js';
import { draw } from '../../random.js';
import type { Region, Scatterer } from '../../world.js';
import type { ScattererList } from './compact.js';

/** A cluster's visibility region: a length, centred on a uniform antenna and clipped to the array. */
export function drawRegion(
  scenario: Scenario,
  uniform: Uniform,
  given?: ListedCluster['region'],
): Region {
  const grid = arrayOf(scenario);
  if (given) {
    const { firstColumn, columns, firstRow = 0, rows = grid.rows - firstRow } = given;
    return { firstColumn, columns, firstRow, rows };
  }
  const distribution = scenario.clusters.region.antennas;
  if (distribution === 'all')
    return { firstColumn: 0, columns: grid.columns, firstRow: 0, rows: grid.rows };
  const length =
    distribution === 'birth-death'
      ? survivedAntennas(scenario, uniform)
      : Math.max(1, Math.round(draw(distribution, uniform)));
  const side = scenario.array.type === 'upa' ? Math.round(Math.sqrt(length)) : length;
  const place = (antennas: number): [first: number, count: number] => {
    const start = Math.floor(uniform.next() * antennas) - Math.floor(side / 2);
    const first = Math.max(0, start);
    return [first, Math.min(antennas, start + side) - first];
  };
  const [firstColumn, columns] = place(grid.columns);
  const [firstRow, rows] = place(grid.rows);
  return { firstColumn, columns, firstRow, rows };
}

/** A geometric length: the cluster survives from each antenna to the next by eq. 21. */
function survivedAntennas(scenario: Scenario, uniform: Uniform): number {
  const { deathRate, coherenceM } = scenario.birthDeath.clusters!;
  const mean = coherenceM / (deathRate * arrayStepM(scenario, 'clusters'));
  return 1 + Math.floor(Math.min(1e12, draw({ exponential: { mean } }, uniform)));
}

/** Angle `position` of the `count` that eq. 7 spaces evenly over the spread. One sits at the centre. */
export function spacedAngle(
  centre: number,
  spread: number,
  position: number,
  count: number,
): number {
  return count === 1 ? centre : centre + spread * (position / (count - 1) - 0.5);
}

/** The angles of arrival of one axis of a cluster's scatterers, in degrees. */
export function anglesOf(
  scatterers: readonly Scatterer[],
  centreDeg: number,
  spreadDeg: number,
): number[] {
  return scatterers.map(
    ({ angleDeg }, i) => angleDeg ?? spacedAngle(centreDeg, spreadDeg, i, scatterers.length),
  );
}

/** The same for a list, whose objects it makes only if they have angles. */
export function anglesIn(list: ScattererList, centreDeg: number, spreadDeg: number): number[] {
  if (!list.spaced) return anglesOf(list.objects, centreDeg, spreadDeg);
  const angles = new Array<number>(list.length);
  for (let i = 0; i < list.length; i++)
    angles[i] = spacedAngle(centreDeg, spreadDeg, i, list.length);
  return angles;
}

/**
 * The unit vector towards a scatterer. Eq. 7's phase falls along the array for a positive angle, so
 * such a scatterer lies towards −y; and likewise towards −z.
 */
export function directionOf(
  azimuthDeg: number,
  elevationDeg: number,
): [x: number, y: number, z: number] {
  const [azimuth, elevation] = [azimuthDeg * RADIANS_PER_DEGREE, elevationDeg * RADIANS_PER_DEGREE];
  return [
    Math.cos(elevation) * Math.cos(azimuth),
    -Math.cos(elevation) * Math.sin(azimuth),
    -Math.sin(elevation),
  ];
}

/** Of a scatterer on a site, which has one true direction. */
export function scattererDirection({
  angleDeg,
  elevationDeg = 0,
}: Scatterer): [number, number, number] {
  return directionOf(angleDeg!, elevationDeg);
}
