import type { Scenario } from '../scenario/types.js';
import { RADIANS_PER_DEGREE, spacedAngle } from './geometry.js';
import type { Link } from './types.js';

export interface CouplingAxis {
  readonly centreDeg: number;
  readonly count: number;
}

type Counted = Readonly<Record<'scatterers' | 'verticalScatterers', { readonly length: number }>>;

/** The centre angle and scatterer count of R̃ on each axis of the array (eq. 8, eq. 17 and eq. 18). */
export function couplingAxes(
  scenario: Scenario,
  cluster: Counted,
  link: Pick<Link, 'azimuthDeg' | 'elevationDeg'>,
): CouplingAxis[] {
  // On the time axis the count at birth stands for life, so that a birth moves no weight abruptly.
  const countOf = (scatterers: Counted['scatterers']): number =>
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

/** Adding and then subtracting this rounds to a whole number, several times quicker than Math.round. */
const ROUNDER = 1.5 * 2 ** 52;

function fraction(x: number): number {
  return x - (x + ROUNDER - ROUNDER);
}

/** sin(πx) for x within ±½, by Taylor's series to float64 rounding. Math.sin would take most of a trial. */
function sinPi(x: number): number {
  const xx = x * x;
  const x4 = xx * xx;
  const x8 = x4 * x4;
  const low =
    3.141592653589793 - 5.16771278004997 * xx + (2.5501640398773455 - 0.5992645293207921 * xx) * x4;
  const middle =
    0.08214588661112823 -
    0.0073704309457143504 * xx +
    (0.00046630280576761255 - 2.1915353447830217e-5 * xx) * x4;
  const high = 7.952054001475513e-7 - 2.2948428997269873e-8 * xx + 5.392664662608129e-10 * x4;
  return x * (low + (middle + high * x8) * x8);
}

/** The squared Dirichlet kernel, which is 1 at its peaks. */
function dirichletPower(turns: number, count: number): number {
  // Dropping whole turns first keeps the ratio exact on a grating lobe.
  const part = fraction(turns);
  return part === 0 ? 1 : (sinPi(fraction(count * part)) / (count * sinPi(part))) ** 2;
}

/** β = 1ᵀR̃1/S, the strength of a link before normalisation, as a sum of Dirichlet kernels. */
export class LinkStrengths {
  /** By count: the cosine and sine of each angle's distance from the centre, times the spacing. */
  private readonly offsets: Float64Array[] = [];

  constructor(private readonly scenario: Scenario) {}

  of(cluster: Counted, link: Pick<Link, 'azimuthDeg' | 'elevationDeg'>): number {
    let strength = 1;
    for (const { centreDeg, count } of couplingAxes(this.scenario, cluster, link)) {
      const offsets = (this.offsets[count] ??= this.tabulate(count));
      const sin = Math.sin(centreDeg * RADIANS_PER_DEGREE);
      const cos = Math.cos(centreDeg * RADIANS_PER_DEGREE);
      let sum = 0;
      for (let at = 0; at < 2 * count; at += 2)
        sum += dirichletPower(sin * offsets[at] + cos * offsets[at + 1], count);
      strength *= sum;
    }
    return strength;
  }

  private tabulate(count: number): Float64Array {
    const { scattererSpacingWavelengths, spreadDeg } = this.scenario.users;
    return Float64Array.from({ length: 2 * count }, (_, at) => {
      const angle = spacedAngle(0, spreadDeg, at >> 1, count) * RADIANS_PER_DEGREE;
      return scattererSpacingWavelengths * (at & 1 ? Math.sin(angle) : Math.cos(angle));
    });
  }
}
