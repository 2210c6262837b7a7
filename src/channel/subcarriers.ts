import { Block, type Kernel, type Pointer, roundUp } from '../kernel/kernel.js';
import { gridOf, subcarrierOffsetHz } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import type { Cluster, Region } from '../world/types.js';

/** In a wideband channel: one cluster's ray sums, which are made once and turned for each subcarrier. */
export class SubcarrierSums {
  private readonly region: Region;
  private readonly phasors: Block;
  private readonly memory: Block;
  private readonly sumBytes: number;
  private readonly antennaBytes: number;
  private readonly rowBytes: number;
  private users = 0;

  constructor(
    private readonly kernel: Kernel,
    scenario: Scenario,
    { region, delaySeconds }: Cluster,
  ) {
    this.region = region;
    this.sumBytes = 8 * region.rows * region.columns;
    this.antennaBytes = 8 * scenario.users.count;
    this.rowBytes = gridOf(scenario.array).columns * this.antennaBytes;
    this.memory = new Block(kernel);
    this.phasors = new Block(kernel);
    const count = roundUp(scenario.wideband!.subcarriers, 4);
    const phasors = this.phasors.reserve(20 * count);
    const [rates, moduli] = [phasors + 8 * count, phasors + 16 * count];
    for (let n = 0; n < count; n++) kernel.f64[rates / 8 + n] = -subcarrierOffsetHz(scenario, n);
    kernel.f32.fill(1, moduli / 4, moduli / 4 + count);
    kernel.loops.phasors(phasors, rates, moduli, count, delaySeconds!);
  }

  /** Makes room for these users' sums over the region, row by row, and returns where each goes. */
  arrange(userIds: readonly number[]): Pointer[] {
    const { sumBytes } = this;
    this.users = userIds.length;
    const first = this.memory.reserve(this.users * (sumBytes + 4));
    this.kernel.u32.set(userIds, (first + this.users * sumBytes) / 4);
    return userIds.map((_, i) => first + i * sumBytes);
  }

  clear(): void {
    const first = this.memory.pointer >>> 2;
    this.kernel.f32.fill(0, first, first + (this.users * this.sumBytes) / 4);
  }

  /** Adds the sums, times exp(−j2π·f·τ), to the matrix at `H`. */
  addTo(H: Pointer, subcarrier: number): void {
    const { users, antennaBytes, rowBytes, memory, region } = this;
    this.kernel.loops.addTurned(
      H + region.firstRow * rowBytes + region.firstColumn * antennaBytes,
      antennaBytes,
      rowBytes,
      memory.pointer,
      region.columns,
      region.rows,
      memory.pointer + users * this.sumBytes,
      users,
      this.phasors.pointer + 8 * subcarrier,
    );
  }

  release(): void {
    this.phasors.release();
    this.memory.release();
  }
}
