import type { GaussianKey } from '../../../kernel/gaussian-key.js';
import { Block, type Kernel, type Pointer } from '../../../kernel/kernel.js';
import type { Scenario } from '../../../scenario/types.js';
import { type CompactUser, NO_SCATTERERS } from '../world/compact.js';
import type { RandomKey } from '../../random-key.js';
import { ScattererRays } from './scatterer-rays.js';

/** The user's side of the ray sum: √(q_m/max(1, Σq))·g_km·exp(j2πν_km·t) for each scatterer m. */
export class UserRays {
  /** Complex64: one for each scatterer under `full` coupling, and their sum under `keyhole`. */
  weights: Pointer = 0;
  /** The scatterers that have gains of their own to a cluster's: none under `keyhole`. */
  terms = NO_SCATTERERS;
  /** The user's column of H is zero. */
  silent = true;
  private readonly rays: ScattererRays;
  private readonly memory: Block;
  private readonly full: boolean;
  private draws: RandomKey | undefined;
  private key: GaussianKey = [0, 0];

  constructor(
    private readonly kernel: Kernel,
    scenario: Scenario,
  ) {
    this.rays = new ScattererRays(kernel, scenario);
    this.memory = new Block(kernel);
    this.full = scenario.users.coupling === 'full';
  }

  /**
   * `draws` and the user's id start the random key of this frame's gains, and `power` scales them. Returns whether
   * `weights`, `terms` or `silent` changed, as opposed to the numbers that `weights` points at.
   */
  update({ id, scatterers }: CompactUser, time: number, draws: RandomKey, power: number): boolean {
    const { rays, kernel, full, weights, terms, silent } = this;
    if (scatterers !== rays.scatterers || draws !== this.draws) {
      if (draws !== this.draws) this.key = draws.and('', id).words('/gains');
      this.draws = draws;
      rays.load(scatterers);
      const gains = this.memory.reserve(16 * rays.width);
      kernel.loops.gaussians(gains, this.key[0], this.key[1], rays.ids, 0, rays.width);
      this.weights = gains + 8 * rays.width;
      this.terms = full ? scatterers : NO_SCATTERERS;
    }
    const total = rays.advanceTo(time);
    this.silent = total === 0;
    const scale = Math.sqrt(power) / Math.sqrt(Math.max(1, total));
    const { f32 } = kernel;
    const g = this.memory.pointer >>> 2;
    const phasor = rays.phasors >>> 2;
    const out = this.weights >>> 2;
    let re = 0;
    let im = 0;
    for (let i = 0; i < 2 * scatterers.length; i += 2) {
      if (full) re = im = 0;
      re += f32[g + i] * f32[phasor + i] - f32[g + i + 1] * f32[phasor + i + 1];
      im += f32[g + i] * f32[phasor + i + 1] + f32[g + i + 1] * f32[phasor + i];
      f32[full ? out + i : out] = re * scale;
      f32[full ? out + i + 1 : out + 1] = im * scale;
    }
    return weights !== this.weights || terms !== this.terms || silent !== this.silent;
  }
}
