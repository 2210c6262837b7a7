import type { AntennaBlock } from '../../../array/geometry.js';
import { Block, type Kernel, type Pointer, roundUp } from '../../../kernel/kernel.js';
import {
  arrayOf,
  subcarrierCount,
  subcarrierOffsetHz,
  userCount,
} from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { Region } from '../../world.js';

/** The gains of one sub-path over its region, for each of its cluster's users, kept apart from H. */
export class PathSums {
  private readonly phasors: Block;
  private readonly memory: Block;
  private readonly sumBytes: number;
  private readonly antennaBytes: number;
  private readonly antennas: AntennaBlock;
  private userIds: readonly number[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly scenario: Scenario,
    region: Region,
    readonly delaySeconds: number,
  ) {
    this.antennas = arrayOf(scenario).antennasOf(region);
    this.sumBytes = 8 * this.antennas.rows * this.antennas.columns;
    this.antennaBytes = 8 * userCount(scenario);
    this.memory = new Block(kernel);
    this.phasors = new Block(kernel);
  }

  /** Makes room for these users' sums over the region, row by row, and returns where each goes. */
  arrange(userIds: readonly number[]): Pointer[] {
    const { sumBytes } = this;
    this.userIds = userIds;
    const first = this.memory.reserve(userIds.length * (sumBytes + 4));
    this.kernel.u32.set(userIds, (first + userIds.length * sumBytes) / 4);
    return userIds.map((_, i) => first + i * sumBytes);
  }

  clear(): void {
    const first = this.memory.pointer >>> 2;
    this.kernel.f32.fill(0, first, first + (this.userIds.length * this.sumBytes) / 4);
  }

  /** A view of one user's gains, valid until the kernel's memory next changes. */
  gainsOf(userId: number): Float32Array {
    const first = (this.memory.pointer + this.userIds.indexOf(userId) * this.sumBytes) / 4;
    return this.kernel.f32.subarray(first, first + this.sumBytes / 4);
  }

  /** Adds the sums, times exp(−j2π·f·τ) for the subcarrier's offset f, to the matrix at `H`. */
  addTo(H: Pointer, subcarrier: number): void {
    const { antennaBytes, memory, antennas } = this;
    const users = this.userIds.length;
    if (this.phasors.pointer === 0) this.tabulatePhasors();
    this.kernel.loops.addPhaseRotated(
      H + antennas.firstAntenna * antennaBytes,
      antennaBytes,
      antennas.rowStride * antennaBytes,
      memory.pointer,
      antennas.columns,
      antennas.rows,
      memory.pointer + users * this.sumBytes,
      users,
      this.phasors.pointer + 8 * subcarrier,
    );
  }

  release(): void {
    this.phasors.release();
    this.memory.release();
  }

  private tabulatePhasors(): void {
    const { kernel, scenario } = this;
    const count = roundUp(subcarrierCount(scenario), 4);
    const phasors = this.phasors.reserve(20 * count);
    const [rates, moduli] = [phasors + 8 * count, phasors + 16 * count];
    for (let n = 0; n < count; n++) kernel.f64[rates / 8 + n] = -subcarrierOffsetHz(scenario, n);
    kernel.f32.fill(1, moduli / 4, moduli / 4 + count);
    kernel.loops.phasors(phasors, rates, moduli, count, this.delaySeconds);
  }
}
