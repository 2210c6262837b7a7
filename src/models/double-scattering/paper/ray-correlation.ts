// Correlations at the array where eq. 7 does not reach: spherical waves, and the rays of a site.
import { Matrix } from 'ml-matrix';
import {
  amplitudeOf,
  directCoupling,
  elementGainDb,
  scatteredField,
} from '../../../array/patterns.js';
import { arrayOf, isKronecker, polarizationOf, wavelengthM } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { Cluster, Scatterer, World } from '../../world.js';
import { directProfile } from '../channel/line-of-sight.js';
import { anglesOf, directionOf, scattererDirection } from '../world/geometry.js';
import { fadeSecondsOf, presence, totalPresence } from '../world/presence.js';
import { type ComplexMatrix, fromReal, kronecker, outerProduct } from './complex-matrix.js';

/** A matrix of amplitude · exp(−j2π·distance/λ). */
function waves(
  scenario: Scenario,
  [rows, columns]: readonly [number, number],
  entry: (row: number, column: number) => [amplitude: number, distanceM: number],
): ComplexMatrix {
  const { re, im } = fromReal(Matrix.zeros(rows, columns));
  re.apply((row, column) => {
    const [amplitude, distance] = entry(row, column);
    const phase = (-2 * Math.PI * distance) / wavelengthM(scenario);
    re.set(row, column, amplitude * Math.cos(phase));
    im.set(row, column, amplitude * Math.sin(phase));
  });
  return { re, im };
}

function distance(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

/** The direction of each ray of a cluster, and its share of the cluster's power. */
function raysOf(
  { scenario, time }: World,
  cluster: Cluster,
): { direction: number[]; share: number }[] {
  const fade = fadeSecondsOf(scenario);
  const sharesOf = (scatterers: readonly Scatterer[]): number[] => {
    const total = totalPresence(scatterers, time, fade) || 1;
    return scatterers.map((scatterer) => presence(scatterer, time, fade) / total);
  };
  const { scatterers, verticalScatterers, spreadDeg } = cluster;
  const shares = sharesOf(scatterers);
  if (scenario.site)
    return scatterers.map((scatterer, i) => ({
      direction: scattererDirection(scatterer),
      share: shares[i],
    }));
  const [elevations, verticalShares] = isKronecker(scenario)
    ? [anglesOf(verticalScatterers, cluster.elevationDeg, spreadDeg), sharesOf(verticalScatterers)]
    : [[0], [1]];
  return elevations.flatMap((elevation, v) =>
    anglesOf(scatterers, cluster.azimuthDeg, spreadDeg).map((azimuth, h) => ({
      direction: directionOf(azimuth, elevation),
      share: verticalShares[v] * shares[h],
    })),
  );
}

/** Σ power·a·aᴴ over a cluster's rays, on its region's antennas, for a user's port of this polarisation. */
export function rayCorrelation(
  world: World,
  cluster: Cluster,
  polarization: number,
): ComplexMatrix {
  const { scenario } = world;
  const { region, rangeM } = cluster;
  const slants = arrayOf(scenario).slants;
  const { firstAntenna, rowStride } = arrayOf(scenario).antennasOf(region);
  const positions = arrayOf(scenario).positionsM();
  const rays = raysOf(world, cluster);
  const steering = waves(scenario, [region.rows * region.columns, rays.length], (n, ray) => {
    const antenna =
      firstAntenna +
      Math.floor(n / region.columns) * rowStride +
      (n % region.columns) * slants.length;
    const place = positions.subarray(3 * antenna);
    const { direction, share } = rays[ray];
    const [x, y, z] = direction;
    return [
      Math.sqrt(share) * amplitudeOf(elementGainDb(arrayOf(scenario).pattern, x, y, z)),
      rangeM === undefined
        ? -(y * place[1] + z * place[2])
        : distance(place, arrayOf(scenario).pointAt(region, rangeM, direction)),
    ];
  });
  const fields = new Matrix(slants.map((slant) => [...slant])).mulRowVector([
    ...scatteredField(cluster, polarization),
  ]);
  return kronecker(outerProduct(steering), fromReal(fields.mmul(fields.transpose())));
}

/** A user's direct ray as one column, which has this power between vertical isotropic antennas. */
export function directRay(
  { scenario, userPositions }: World,
  userId: number,
  power: number,
): ComplexMatrix {
  const place = userPositions!.subarray(3 * userId);
  const [positions, slants] = [arrayOf(scenario).positionsM(), arrayOf(scenario).slants];
  const profile = directProfile(scenario, place);
  return waves(scenario, [positions.length / 3, 1], (antenna) => [
    Math.sqrt(power / arrayOf(scenario).positions) *
      (profile?.[Math.floor(antenna / slants.length)] ?? 1) *
      directCoupling(slants[antenna % slants.length], polarizationOf(scenario, userId)),
    distance(place, positions.subarray(3 * antenna)),
  ]);
}

/** J₀(2πd/λ) for two ports a distance d apart on the ground. */
export function groundCorrelation(
  { scenario, userPositions }: World,
  k: number,
  j: number,
): number {
  const apart = Math.hypot(
    ...[0, 1].map((axis) => userPositions![3 * k + axis] - userPositions![3 * j + axis]),
  );
  const x = (2 * Math.PI * apart) / wavelengthM(scenario);
  // The midpoint rule on Bessel's integral is exact to rounding once it has more points than x.
  const points = Math.ceil(x) + 30;
  let sum = 0;
  for (let i = 0; i < points; i++) sum += Math.cos(x * Math.sin((Math.PI * (i + 0.5)) / points));
  return sum / points;
}
