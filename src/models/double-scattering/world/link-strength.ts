import { RADIANS_PER_DEGREE } from '../../../array/patterns.js';
import { Block, Kernel, roundUp } from '../../../kernel/kernel.js';
import { isInTime } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { Link } from '../../world.js';
import { spacedAngle } from './geometry.js';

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
  // In time, the count at birth stands for life, so that a birth moves no weight abruptly.
  const countOf = (scatterers: Counted['scatterers']): number =>
    isInTime(scenario) ? scenario.clusters.scatterers : scatterers.length;
  // Eq. 8 has −α̃ and eq. 17 has +α̃; each is kept as printed.
  if (scenario.array.type === 'ula') {
    return [{ centreDeg: -link.azimuthDeg, count: countOf(cluster.scatterers) }];
  }
  return [
    { centreDeg: link.azimuthDeg, count: countOf(cluster.scatterers) },
    { centreDeg: link.elevationDeg, count: countOf(cluster.verticalScatterers) },
  ];
}

/** The kernel memory that all worlds on this thread use in turn, and the table that it now holds. */
let shared: { kernel: Kernel; memory: Block; table?: Float64Array } | undefined;

function dirichletSum(table: Float64Array, count: number, centreDeg: number): number {
  if (!shared) {
    const kernel = new Kernel();
    shared = { kernel, memory: new Block(kernel) };
  }
  const { kernel, memory } = shared;
  const at = memory.reserve(table.byteLength);
  if (shared.table !== table) kernel.f64.set((shared.table = table), at / 8);
  return kernel.loops.dirichletSum(at, count, centreDeg / 180);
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
      strength *= dirichletSum(offsets, count, centreDeg);
    }
    return strength;
  }

  private tabulate(count: number): Float64Array {
    const { scattererSpacingWavelengths, spreadDeg } = this.scenario.users;
    const table = new Float64Array(2 * roundUp(count, 2));
    for (let i = 0; i < count; i++) {
      const angle = spacedAngle(0, spreadDeg, i, count) * RADIANS_PER_DEGREE;
      table[2 * i - (i & 1)] = scattererSpacingWavelengths * Math.cos(angle);
      table[2 * i - (i & 1) + 2] = scattererSpacingWavelengths * Math.sin(angle);
    }
    return table;
  }
}
