// The matrices of Guerra and Abrão (IEEE Access, 2022), for any world. They are too slow for the
// per-frame path, which sums rays instead; the tests hold that sum against them.
import { Matrix } from 'ml-matrix';
import { RADIANS_PER_DEGREE } from '../../../array/patterns.js';
import { InputError, wholeNumber } from '../../../errors.js';
import { antennaCount, arrayOf, polarizationOf } from '../../../scenario/derived.js';
import type { Cluster, Link, Scatterer, World } from '../../world.js';
import { directPower, scatteredPower } from '../channel/mean-power.js';
import { taper } from '../channel/taper.js';
import { anglesOf, spacedAngle } from '../world/geometry.js';
import { couplingAxes } from '../world/link-strength.js';
import { fadeSecondsOf, presence } from '../world/presence.js';
import {
  type ComplexMatrix,
  fromReal,
  hermitianRoot,
  kronecker,
  outerProduct,
  product,
  realInnerProduct,
} from './complex-matrix.js';
import { directRay, groundCorrelation, rayCorrelation } from './ray-correlation.js';

export { meanBirths, survivalProbability } from '../world/birth-death.js';
export { hermitianRoot } from './complex-matrix.js';

/** Υ, antennas × region antennas (eq. 5 and eq. 11). The region is numbered row by row. */
export function regionMatrix({ scenario }: World, { region }: Cluster): Matrix {
  const { firstAntenna, rows, columns, rowStride } = arrayOf(scenario).antennasOf(region);
  const upsilon = Matrix.zeros(antennaCount(scenario), rows * columns);
  for (let n = 0; n < upsilon.columns; n++)
    upsilon.set(firstAntenna + Math.floor(n / columns) * rowStride + (n % columns), n, 1);
  return upsilon;
}

/** ρ, diagonal over the region's antennas, with trace 1 for each slant (eq. 6 and eq. 12). */
export function taperMatrix({ scenario }: World, cluster: Cluster): Matrix {
  const slants = arrayOf(scenario).slants.length;
  return Matrix.diag(
    [...taper(scenario, cluster)].flatMap((power) => Array<number>(slants).fill(power)),
  );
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
 * On a site it is the sum over the true rays, with the array's pattern and slants, for a vertical user.
 */
export function clusterCorrelation(world: World, cluster: Cluster): ComplexMatrix {
  const { scenario, time } = world;
  if (cluster.rangeM !== undefined || scenario.site) return rayCorrelation(world, cluster, 0);
  const { columnSpacing, rowSpacing } = arrayOf(scenario);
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

/** R̃ over the cluster's scatterers, for one link (eq. 8; eq. 16, eq. 17 and eq. 18 on a UPA). */
export function linkCorrelation(world: World, link: Link): ComplexMatrix {
  return linkCorrelations(world, link).reduce(kronecker);
}

/** One for each axis of the array. */
function linkCorrelations(world: World, link: Link): ComplexMatrix[] {
  refuseSite(world, 'R̃');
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
  refuseSite(world, 'D');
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
  const power = scatteredPower(world, userId);
  const antennas = antennaCount(scenario);
  const phi = scenario.lineOfSight
    ? outerProduct(meanChannel(world, userId))
    : fromReal(Matrix.zeros(antennas, antennas));
  for (const link of links) {
    const term = linkCovariance(world, link);
    phi.re.add(term.re.mul(power * link.weight));
    phi.im.add(term.im.mul(power * link.weight));
  }
  return phi;
}

function meanChannel(world: World, userId: number): ComplexMatrix {
  return directRay(world, userId, directPower(world, userId));
}

/** Υ·ρ^½·R·ρ^½·Υᵀ, which has a trace of 1 between vertical isotropic antennas. */
function linkCovariance(world: World, link: Link): ComplexMatrix {
  const { scenario } = world;
  const cluster = clusterOf(world, link);
  const R = scenario.site
    ? rayCorrelation(world, cluster, polarizationOf(scenario, link.userId))
    : clusterCorrelation(world, cluster);
  // Υ only places the region, and ρ is diagonal, so neither needs a product of matrices.
  const roots = taperMatrix(world, cluster).diag().map(Math.sqrt);
  const { firstAntenna, columns, rowStride } = arrayOf(scenario).antennasOf(cluster.region);
  const antennas = roots.map(
    (_, n) => firstAntenna + Math.floor(n / columns) * rowStride + (n % columns),
  );
  const [re, im] = [R.re, R.im].map((part) => {
    const placed = Matrix.zeros(antennaCount(scenario), antennaCount(scenario));
    part.apply(
      (m, n) => void placed.set(antennas[m], antennas[n], roots[m] * part.get(m, n) * roots[n]),
    );
    return placed;
  });
  return { re, im };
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
  const { site, clusters } = world.scenario;
  const sharing = site
    ? polarizationOf(world.scenario, k) === polarizationOf(world.scenario, j)
    : clusters.gains === 'shared';
  if (!sharing) return [];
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
 * zero with `full` coupling, and with gains for each user. On a site it is the covariance about the
 * direct rays, over the gains and the directions of the waves on the ground.
 */
export function crossCovariance(world: World, k: number, j: number): ComplexMatrix {
  const antennas = antennaCount(world.scenario);
  const phi = fromReal(Matrix.zeros(antennas, antennas));
  const links = sharedLinks(world, k, j);
  const { site, users } = world.scenario;
  if (!site && users.coupling === 'full') return phi;
  for (const [a, b, power] of links) {
    // R̃ is Hermitian and Toeplitz, which makes v_jᴴ·v_k real.
    const likeness = site
      ? groundCorrelation(world, k, j)
      : realInnerProduct(linkVector(world, a), linkVector(world, b));
    const scale = Math.sqrt(power) * likeness;
    const term = linkCovariance(world, a);
    phi.re.add(term.re.mul(scale));
    phi.im.add(term.im.mul(scale));
  }
  return phi;
}

/** E|h_kᴴh_j|²/(tr Φ_k · tr Φ_j). It is eq. 35, plus what shared gains or a site add. */
export function meanInterference(world: World, k: number, j: number): number {
  const [phiK, phiJ] = [userCovariance(world, k), userCovariance(world, j)];
  const shared = sharedInterference(world, k, j);
  return (
    interferenceVariance(phiK, phiJ) + (shared && shared / (phiK.re.trace() * phiJ.re.trace()))
  );
}

/** What shared gains add to E|h_kᴴh_j|². */
function sharedInterference(world: World, k: number, j: number): number {
  if (world.scenario.site) return siteInterference(world, k, j);
  if (world.scenario.users.coupling === 'keyhole')
    return crossCovariance(world, k, j).re.trace() ** 2;
  let sum = 0;
  for (const [a, b, power] of sharedLinks(world, k, j)) {
    const [own, other] = [linkCorrelations(world, a), linkCorrelations(world, b)];
    sum += own.reduce((part, axis, i) => part * interferenceVariance(axis, other[i]), power);
  }
  return sum;
}

/** A cluster's N waves give two users a correlation with the mean J₀ and the variance (1 − J₀²)/N. */
function siteInterference(world: World, k: number, j: number): number {
  const { site, lineOfSight } = world.scenario;
  const links = sharedLinks(world, k, j);
  if (links.length === 0) return 0;
  const likeness = groundCorrelation(world, k, j);
  let [mean, variance] = [0, 0];
  for (const [link, , power] of links) {
    const shared = Math.sqrt(power) * linkCovariance(world, link).re.trace();
    mean += shared * likeness;
    variance += (shared ** 2 * (1 - likeness ** 2)) / site!.rays;
  }
  const direct = lineOfSight ? realInnerProduct(meanChannel(world, k), meanChannel(world, j)) : 0;
  return mean * (mean + 2 * direct) + variance;
}

/** tr(Φ_k Φ_j)/(tr Φ_k · tr Φ_j) (eq. 35); 0 if either user is in outage. */
export function interferenceVariance(phiK: ComplexMatrix, phiJ: ComplexMatrix): number {
  const traces = phiK.re.trace() * phiJ.re.trace();
  return traces === 0 ? 0 : realInnerProduct(phiK, phiJ) / traces;
}

function refuseSite({ scenario }: World, matrix: string): void {
  if (scenario.site)
    throw new InputError(
      `a site has no matrix ${matrix}, since its users have no scatterers and reach the clusters by plane waves`,
    );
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
