import { Block, Kernel } from '../../../kernel/kernel.js';
import { antennaCount, subcarrierCount, userCount } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { CompactWorld } from '../world/compact.js';
import { LineOfSightRays } from './line-of-sight.js';
import { RaySum } from './ray-sum.js';

/** Turns worlds into channel matrices. */
export class Synthesizer {
  private readonly kernel = new Kernel();
  private readonly output = new Block(this.kernel);
  private readonly rays: RaySum;
  private readonly direct: LineOfSightRays | undefined;

  constructor(readonly scenario: Scenario) {
    this.rays = new RaySum(this.kernel, scenario, subcarrierCount(scenario) > 1);
    this.direct = scenario.lineOfSight && new LineOfSightRays(this.kernel, scenario);
  }

  /** Sets `out` to H in complex64, subcarriers × antennas × users. */
  channel(world: CompactWorld, out: Float32Array): void {
    const { kernel, scenario, direct, rays } = this;
    const [users, subcarriers] = [userCount(scenario), subcarrierCount(scenario)];
    const length = 2 * antennaCount(scenario) * users;
    const H = this.output.reserve((subcarriers > 1 ? 8 : 4) * length);
    const first = H >>> 2;
    if (!direct) kernel.f32.fill(0, first, first + length);
    else for (let user = 0; user < users; user++) direct.write(H + 8 * user, users, user, world);
    rays.addTo(H, world);
    if (subcarriers === 1) return out.set(kernel.f32.subarray(first, first + length));

    // H now holds what has no delay. Each subcarrier is built behind it, within the cache.
    const delayed = world.members.clusters.flatMap(({ shape }) => rays.pathSums(shape.id));
    const built = first + length;
    for (let n = 0; n < subcarriers; n++) {
      if (direct) kernel.f32.copyWithin(built, first, built);
      else kernel.f32.fill(0, built, built + length);
      for (const sums of delayed) sums.addTo(4 * built, n);
      out.set(kernel.f32.subarray(built, built + length), n * length);
    }
  }
}
