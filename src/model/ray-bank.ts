import { Block, type Kernel, type Pointer, roundUp } from '../kernel/kernel.js';
import { peakOffset, RADIANS_PER_DEGREE } from './geometry.js';
import { fadedPower, fadeStart } from './presence.js';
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
  /** Both ends of each life, as float64, which is much quicker to scan than the objects. */
  private lives: Pointer = 0;
  /** Between these times, less a fade at each end, all scatterers are wholly present. */
  private lastBirth = Infinity;
  private firstDeath = -Infinity;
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
    this.dopplers = this.memory.reserve(40 * width);
    this.phasors = this.dopplers + 8 * width;
    this.ids = this.phasors + 8 * width;
    this.amplitudes = this.ids + 4 * width;
    this.lives = this.amplitudes + 4 * width;
    const { f64, u32 } = this.kernel;
    u32.fill(0, this.dopplers / 4, this.dopplers / 4 + 6 * width);
    let lastBirth = -Infinity;
    let firstDeath = Infinity;
    for (let i = 0, life = this.lives >>> 3; i < scatterers.length; i++, life += 2) {
      const scatterer = scatterers[i];
      f64[(this.dopplers >>> 3) + i] = scatterer.dopplerHz;
      u32[(this.ids >>> 2) + i] = scatterer.id;
      lastBirth = Math.max(lastBirth, (f64[life] = fadeStart(scatterer)));
      firstDeath = Math.min(firstDeath, (f64[life + 1] = scatterer.diesAt));
    }
    this.scatterers = scatterers;
    this.lastBirth = lastBirth;
    this.firstDeath = firstDeath;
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
    const steady = Math.min(time - this.lastBirth, this.firstDeath - time) >= fadeSeconds;
    let total = scatterers.length;
    if (!steady || !this.wasSteady) {
      const { f32, f64 } = kernel;
      const at = this.amplitudes >>> 2;
      total = 0;
      for (let i = 0, life = this.lives >>> 3; i < scatterers.length; i++, life += 2) {
        const age = time - f64[life];
        const left = f64[life + 1] - time;
        const power = fadedPower(age < left ? age : left, fadeSeconds);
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
