import { Block, type Kernel, type Pointer, roundUp } from '../kernel/kernel.js';
import { peakOffset, RADIANS_PER_DEGREE } from './geometry.js';
import { presence } from './presence.js';
import type { Scatterer } from './types.js';

/** The scatterers of one user or one cluster axis, laid out in kernel memory. */
export class RayBank {
  scatterers: readonly Scatterer[] = [];
  /** The count, padded for the kernels. */
  width = 0;
  /** uint32 counters for drawing gains. */
  ids: Pointer = 0;
  /** √presence, as float32. */
  amplitudes: Pointer = 0;
  /** √presence·exp(j2πνt), as complex64. */
  phasors: Pointer = 0;
  /** Steering: harmonics for 4·quads antennas on each side of the region's peak. */
  table: Pointer = 0;
  quads = 0;
  private dopplers: Pointer = 0;
  /** All scatterers are wholly present from the first time to the second. */
  private steady: [number, number] = [Infinity, -Infinity];
  private wasSteady = false;
  private readonly memory: Block;
  private readonly steering: Block;

  constructor(
    private readonly kernel: Kernel,
    private readonly fadeSeconds: number,
  ) {
    this.memory = new Block(kernel);
    this.steering = new Block(kernel);
  }

  load(scatterers: readonly Scatterer[]): void {
    const width = (this.width = roundUp(scatterers.length, 4));
    this.dopplers = this.memory.reserve(24 * width);
    this.phasors = this.dopplers + 8 * width;
    this.ids = this.phasors + 8 * width;
    this.amplitudes = this.ids + 4 * width;
    const { f64, u32 } = this.kernel;
    u32.fill(0, this.dopplers / 4, this.dopplers / 4 + 6 * width);
    let lastBirth = -Infinity;
    let firstDeath = Infinity;
    scatterers.forEach(({ id, dopplerHz, bornAt, diesAt }, i) => {
      f64[(this.dopplers >>> 3) + i] = dopplerHz;
      u32[(this.ids >>> 2) + i] = id;
      if (bornAt > 0) lastBirth = Math.max(lastBirth, bornAt);
      firstDeath = Math.min(firstDeath, diesAt);
    });
    this.scatterers = scatterers;
    this.steady = [lastBirth, firstDeath];
    this.wasSteady = false;
  }

  /** Tabulates exp(−j2π·spacing·n·sin angle) of eq. 7, with n counted from the peak of `antennas`. */
  steer(anglesDeg: readonly number[], spacing: number, antennas: number): void {
    const count = anglesDeg.length;
    this.quads = Math.ceil((peakOffset(antennas) + 1) / 4);
    const tableBytes = 32 * count * this.quads;
    this.table = this.steering.reserve(tableBytes + 8 * count);
    const rates = this.table + tableBytes;
    const { f64, loops } = this.kernel;
    for (let i = 0; i < count; i++) {
      f64[(rates >>> 3) + i] = spacing * Math.sin(anglesDeg[i] * RADIANS_PER_DEGREE);
    }
    loops.harmonics(this.table, rates, count, this.quads);
  }

  /** Sets the amplitudes and phasors for `time`, and returns the summed presence. */
  turnTo(time: number): number {
    const { scatterers, fadeSeconds, kernel } = this;
    const steady = Math.min(time - this.steady[0], this.steady[1] - time) >= fadeSeconds;
    let total = scatterers.length;
    if (!steady || !this.wasSteady) {
      const { f32 } = kernel;
      total = 0;
      for (let i = 0, at = this.amplitudes >>> 2; i < scatterers.length; i++) {
        const power = presence(scatterers[i], time, fadeSeconds);
        f32[at + i] = power === 1 ? 1 : Math.sqrt(power);
        total += power;
      }
    }
    this.wasSteady = steady;
    kernel.loops.phasors(this.phasors, this.dopplers, this.amplitudes, this.width, time);
    return total;
  }

  release(): void {
    this.memory.release();
    this.steering.release();
  }
}
