import type { Scenario } from '../scenario/types.js';
import { RADIANS_PER_DEGREE, spacedAngle } from './geometry.js';
import type { Cluster, Link } from './types.js';

export interface CouplingAxis {
  readonly centreDeg: number;
  readonly count: number;
}

/** The centre angle and scatterer count of R̃ on each axis of the array (eq. 8, eq. 17 and eq. 18). */
export function couplingAxes(
  scenario: Scenario,
  cluster: Cluster,
  link: Pick<Link, 'azimuthDeg' | 'elevationDeg'>,
): CouplingAxis[] {
  // On the time axis the count at birth stands for life, so that a birth moves no weight abruptly.
  const countOf = (scatterers: readonly unknown[]): number =>
    scenario.evolution.axis === 'time' ? scenario.clusters.scatterers : scatterers.length;
  // Eq. 8 has −α̃ and eq. 17 has +α̃; each is kept as printed.
  if (scenario.array.type === 'ula') {
    return [{ centreDeg: -link.azimuthDeg, count: countOf(cluster.scatterers) }];
  }
  return [
    { centreDeg: link.azimuthDeg, count: countOf(cluster.scatterers) },
    { centreDeg: link.elevationDeg, count: countOf(cluster.verticalScatterers) },
  ];
}

/** β = 1ᵀR̃1/S, the strength of a link before normalisation, as a sum of Dirichlet kernels. */
export function linkStrength(
  scenario: Scenario,
  cluster: Cluster,
  link: Pick<Link, 'azimuthDeg' | 'elevationDeg'>,
): number {
  const { scattererSpacingWavelengths, spreadDeg } = scenario.users;
  let strength = 1;
  for (const { centreDeg, count } of couplingAxes(scenario, cluster, link)) {
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const angle = spacedAngle(centreDeg, spreadDeg, i, count) * RADIANS_PER_DEGREE;
      const turns = scattererSpacingWavelengths * Math.sin(angle);
      // Dropping whole turns first keeps the ratio exact on a grating lobe.
      const half = Math.PI * (turns - Math.round(turns));
      sum += half === 0 ? 1 : (Math.sin(count * half) / (count * Math.sin(half))) ** 2;
    }
    strength *= sum;
  }
  return strength;
}
