// The matrices of Guerra and Abrão (IEEE Access, 2022), for any world. They are too slow for the
// per-frame path, which sums rays instead; the tests hold that sum against them.
import { Matrix } from 'ml-matrix';
import { InputError, wholeNumber } from '../errors.js';
import {
  antennaCount,
  directShare,
  gridOf,
  meanColumnPower,
  scatteredShare,
  wavelengthM,
} from '../scenario/derived.js';
import {
  anglesOf,
  antennaPositions,
  directionOf,
  peakOffset,
  RADIANS_PER_DEGREE,
  spacedAngle,
} from '../world/geometry.js';
import { couplingAxes } from '../world/link-strength.js';
import { fadeSecondsOf, presence, totalPresence } from '../world/presence.js';
import type { Cluster, Link, Scatterer, World } from '../world/types.js';
import {
  type ComplexMatrix,
  fromReal,
  kronecker,
  product,
  hermitianRoot,
  realInnerProduct,
} from './complex-matrix.js';
import { taper } from './taper.js';

export { meanBirths, survivalProbability } from '../world/birth-death.js';
export { hermitianRoot } from './complex-matrix.js';

/** Υ, antennas × region antennas (eq. 5 and eq. 11). The region is numbered row by row. */
export function regionMatrix({ scenario }: World, { region }: Cluster): Matrix {
  const { columns } = gridOf(scenario.array);
  const upsilon = Matrix.zeros(antennaCount(scenario), region.rows * region.columns);
  for (let n = 0; n < upsilon.columns; n++) {
    const row = region.firstRow + Math.floor(n / region.columns);
    upsilon.set(row * columns + region.firstColumn + (n % region.columns), n, 1);
  }
  return upsilon;
}

/** ρ, diagonal over the region's antennas, with trace 1 (eq. 6 and eq. 12). */
export function taperMatrix({ scenario }: World, cluster: Cluster): Matrix {
  return Matrix.diag([...taper(scenario, cluster)]);
}

/** A power-weighted mean over angles: the form of eq. 7, eq. 8, eq. 14, eq. 15, eq. 17 and eq. 18. */
function correlation(
  size: number,
  spacing: number,
  anglesDeg: number[],
  powers = anglesDeg.map(() => 1),
): ComplexMatrix {
  const total = powers.reduce((sum, power) => sum + power, 0);
  const part = (wave: (phase: number) => number): Matrix => {
    // An entry depends only on m − n.
    const byLag = Array.from({ length: 2 * size - 1 }, (_, at) => {
      const phase = -2 * Math.PI * spacing * (at - size + 1);
      const terms = anglesDeg.map(
        (angle, i) => powers[i] * wave(phase * Math.sin(angle * RADIANS_PER_DEGREE)),
      );
      return total > 0 ? terms.reduce((sum, term) => sum + term, 0) / total : 0;
    });
    return Matrix.zeros(size, size).apply(function (this: Matrix, m, n) {
      this.set(m, n, byLag[m - n + size - 1]);
    });
  };
  return { re: part(Math.cos), im: part(Math.sin) };
}

/**
 * R over the region's antennas (eq. 7). On a UPA it is R^z ⊗ R^y (eq. 13, for antennas numbered row
 * by row). A fading scatterer counts by its presence. A cluster with a range has spherical waves instead.
 */
export function clusterCorrelation(world: World, cluster: Cluster): ComplexMatrix {
  const { scenario, time } = world;
  if (cluster.rangeM !== undefined) return sphericalCorrelation(world, cluster);
  const { columnSpacing, rowSpacing } = gridOf(scenario.array);
  const axis = (
    size: number,
    spacing: number,
    centreDeg: number,
    scatterers: readonly Scatterer[],
  ): ComplexMatrix =>
    correlation(
      size,
      spacing,
      anglesOf(scatterers, centreDeg, cluster.spreadDeg),
      scatterers.map((scatterer) => presence(scatterer, time, fadeSecondsOf(scenario))),
    );
  const { columns, rows } = cluster.region;
  const horizontal = axis(columns, columnSpacing, cluster.azimuthDeg, cluster.scatterers);
  if (scenario.array.type === 'ula') return horizontal;
  return kronecker(
    axis(rows, rowSpacing, cluster.elevationDeg, cluster.verticalScatterers),
    horizontal,
  );
}

/** Σ power·a·aᴴ over sources, where a is exp(−j2π·distance/λ) at each of the listed antennas. */
function sumOfWaves(
  { scenario }: World,
  antennas: number[],
  sources: { place: ArrayLike<number>; power: number }[],
): ComplexMatrix {
  const positions = antennaPositions(scenario);
  const part = (wave: (phase: number) => number): Matrix =>
    Matrix.zeros(antennas.length, sources.length).apply(function (this: Matrix, m, i) {
      const { place, power } = sources[i];
      const distance = Math.hypot(
        ...[0, 1, 2].map((axis) => place[axis] - positions[3 * antennas[m] + axis]),
      );
      this.set(m, i, Math.sqrt(power) * wave((-2 * Math.PI * distance) / wavelengthM(scenario)));
    });
  const [re, im] = [part(Math.cos), part(Math.sin)];
  return product({ re, im }, { re: re.transpose(), im: im.transpose().neg() });
}

function sphericalCorrelation(world: World, cluster: Cluster): ComplexMatrix {
  const { scenario, time } = world;
  const { region, spreadDeg, rangeM } = cluster;
  const antennaAt = (row: number, column: number): number =>
    (region.firstRow + row) * gridOf(scenario.array).columns + region.firstColumn + column;
  const centre = antennaPositions(scenario).subarray(
    3 * antennaAt(peakOffset(region.rows), peakOffset(region.columns)),
  );
  const axis = (
    scatterers: readonly Scatterer[],
    centreDeg: number,
  ): [angleDeg: number, share: number][] => {
    const fade = fadeSecondsOf(scenario);
    const total = totalPresence(scatterers, time, fade) || 1;
    return anglesOf(scatterers, centreDeg, spreadDeg).map((angle, i) => [
      angle,
      presence(scatterers[i], time, fade) / total,
    ]);
  };
  const elevations =
    scenario.array.type === 'upa'
      ? axis(cluster.verticalScatterers, cluster.elevationDeg)
      : [[0, 1]];
  const sources = elevations.flatMap(([elevation, verticalShare]) =>
    axis(cluster.scatterers, cluster.azimuthDeg).map(([azimuth, horizontalShare]) => ({
      place: directionOf(azimuth, elevation).map((part, i) => centre[i] + rangeM! * part),
      power: verticalShare * horizontalShare,
    })),
  );
  const antennas = Array.from({ length: region.rows * region.columns }, (_, n) =>
    antennaAt(Math.floor(n / region.columns), n % region.columns),
  );
  return sumOfWaves(world, antennas, sources);
}

/** R̃ over the cluster's scatterers, for one link (eq. 8; eq. 16, eq. 17 and eq. 18 on a UPA). */
export function linkCorrelation(world: World, link: Link): ComplexMatrix {
  return linkCorrelations(world, link).reduce(kronecker);
}

/** One for each axis of the array. */
function linkCorrelations(world: World, link: Link): ComplexMatrix[] {
  const { scattererSpacingWavelengths, spreadDeg } = world.scenario.users;
  return couplingAxes(world.scenario, clusterOf(world, link), link).map(({ centreDeg, count }) => {
    const angles = Array.from({ length: count }, (_, i) =>
      spacedAngle(centreDeg, spreadDeg, i, count),
    );
    return correlation(count, scattererSpacingWavelengths, angles);
  });
}

/** D_k, all clusters' scatterers × the user's own (eq. 9): rows of ones where the user sees them. */
export function visibilityMatrix(world: World, userId: number): Matrix {
  const seen = new Set(linksOf(world, userId).map(({ clusterId }) => clusterId));
  const planar = world.scenario.array.type === 'upa';
  const rows = world.clusters.flatMap(({ id, scatterers, verticalScatterers }) =>
    new Array<number>(scatterers.length * (planar ? verticalScatterers.length : 1)).fill(
      seen.has(id) ? 1 : 0,
    ),
  );
  return Matrix.ones(rows.length, world.users[userId].scatterers.length).mulColumnVector(rows);
}

/** Φ_k = E[h_k h_kᴴ] in this world: eq. 36 with the regions and tapers that it leaves out, and any direct ray. */
export function userCovariance(world: World, userId: number): ComplexMatrix {
  const { scenario } = world;
  const links = linksOf(world, userId);
  const [whole, power] = [meanPower(world, userId), scatteredPower(world, userId)];
  const antennas = antennaCount(scenario);
  const place = world.userPositions?.subarray(3 * userId);
  const phi = place
    ? sumOfWaves(
        world,
        [...Array(antennas).keys()],
        [{ place, power: (whole * directShare(scenario)) / antennas }],
      )
    : fromReal(Matrix.zeros(antennas, antennas));
  for (const link of links) {
    const term = clusterCovariance(world, clusterOf(world, link));
    phi.re.add(term.re.mul(power * link.weight));
    phi.im.add(term.im.mul(power * link.weight));
  }
  return phi;
}

/** Υ·ρ^½·R·ρ^½·Υᵀ, which has a trace of 1. */
function clusterCovariance(world: World, cluster: Cluster): ComplexMatrix {
  const shape = regionMatrix(world, cluster).mmul(taperMatrix(world, cluster).sqrt());
  return product(fromReal(shape), clusterCorrelation(world, cluster), fromReal(shape.transpose()));
}

function meanPower({ scenario, userGains }: World, userId: number): number {
  return meanColumnPower(scenario) * (userGains?.[userId] ?? 1);
}

/** The part of a user's mean power that comes by way of clusters. */
function scatteredPower(world: World, userId: number): number {
  const { scenario, time } = world;
  const own = totalPresence(world.users[userId].scatterers, time, fadeSecondsOf(scenario));
  return meanPower(world, userId) * scatteredShare(scenario) * Math.min(1, own);
}

/** v = R̃^½·1 at unit norm, as one column. With shared gains and `keyhole` coupling, the link's gains are G·v. */
export function linkVector(world: World, link: Link): ComplexMatrix {
  return linkCorrelations(world, link)
    .map((axis) => {
      const { re, im } = product(hermitianRoot(axis), fromReal(Matrix.ones(axis.re.rows, 1)));
      const norm = Math.hypot(re.norm('frobenius'), im.norm('frobenius'));
      return { re: re.div(norm), im: im.div(norm) };
    })
    .reduce(kronecker);
}

/** Both users' links to each cluster whose G they share, with the product of the links' powers. */
function sharedLinks(world: World, k: number, j: number): [Link, Link, power: number][] {
  const [own, others] = [linksOf(world, k), linksOf(world, j)];
  if (k === j) throw new InputError(`the two users must differ, but both are ${k}`);
  if (world.scenario.clusters.gains !== 'shared') return [];
  const power = scatteredPower(world, k) * scatteredPower(world, j);
  return own.flatMap((a) =>
    others
      .filter((b) => b.clusterId === a.clusterId)
      .map((b): [Link, Link, number] => [a, b, power * a.weight * b.weight]),
  );
}

/**
 * Φ_kj, the covariance between two users. With `keyhole` coupling, a user's scatterers put one factor
 * s_k of unit power on its whole channel, and E[h_k h_jᴴ] for given factors is s_k·s_j*·Φ_kj. It is
 * zero with `full` coupling, and with gains for each user.
 */
export function crossCovariance(world: World, k: number, j: number): ComplexMatrix {
  const antennas = antennaCount(world.scenario);
  const phi = fromReal(Matrix.zeros(antennas, antennas));
  const links = sharedLinks(world, k, j);
  if (world.scenario.users.coupling === 'full') return phi;
  for (const [a, b, power] of links) {
    // R̃ is Hermitian and Toeplitz, which makes v_jᴴ·v_k real.
    const scale = Math.sqrt(power) * realInnerProduct(linkVector(world, a), linkVector(world, b));
    const term = clusterCovariance(world, clusterOf(world, a));
    phi.re.add(term.re.mul(scale));
    phi.im.add(term.im.mul(scale));
  }
  return phi;
}

/** E|h_kᴴh_j|²/(tr Φ_k · tr Φ_j). It is eq. 35, plus what shared gains add. */
export function meanInterference(world: World, k: number, j: number): number {
  const [phiK, phiJ] = [userCovariance(world, k), userCovariance(world, j)];
  const shared = sharedInterference(world, k, j);
  return (
    interferenceVariance(phiK, phiJ) + (shared && shared / (phiK.re.trace() * phiJ.re.trace()))
  );
}

/** What shared gains add to E|h_kᴴh_j|². */
function sharedInterference(world: World, k: number, j: number): number {
  if (world.scenario.users.coupling === 'keyhole')
    return crossCovariance(world, k, j).re.trace() ** 2;
  let sum = 0;
  for (const [a, b, power] of sharedLinks(world, k, j)) {
    const [own, other] = [linkCorrelations(world, a), linkCorrelations(world, b)];
    sum += own.reduce((part, axis, i) => part * interferenceVariance(axis, other[i]), power);
  }
  return sum;
}

/** tr(Φ_k Φ_j)/(tr Φ_k · tr Φ_j) (eq. 35); 0 if either user is in outage. */
export function interferenceVariance(phiK: ComplexMatrix, phiJ: ComplexMatrix): number {
  const traces = phiK.re.trace() * phiJ.re.trace();
  return traces === 0 ? 0 : realInnerProduct(phiK, phiJ) / traces;
}

function linksOf({ links, users }: World, userId: number): Link[] {
  wholeNumber('userId', userId, 0, users.length - 1);
  return links.filter((link) => link.userId === userId);
}

function clusterOf({ clusters }: World, { clusterId }: Link): Cluster {
  const cluster = clusters.find(({ id }) => id === clusterId);
  if (!cluster) throw new RangeError(`cluster ${clusterId} is not in this world`);
  return cluster;
}
