import { peakOffset } from '../../../array/geometry.js';
import type { Rays } from '../../../kernel/grid-sum.js';
import { Block, type Kernel, type Pointer, roundUp } from '../../../kernel/kernel.js';
import { hasDopplers } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import { NO_SCATTERERS, type ScattererList } from '../world/compact.js';
import { fadeSecondsOf, presence } from '../world/presence.js';

/** The scatterers of one user or one cluster axis, laid out in kernel memory. */
export class ScattererRays {
  scatterers = NO_SCATTERERS;
  /** The count, padded for the kernels. */
  width = 0;
  /** uint32 counters for drawing gains. */
  ids: Pointer = 0;
  /** √presence, as float32. */
  amplitudes: Pointer = 0;
  /** √presence·exp(j2πνt), as complex64. */
  phasors: Pointer = 0;
  /** The steering table for 4·quads antennas on each side of the region's peak. */
  private table: Pointer = 0;
  private quads = 0;
  private dopplers: Pointer = 0;
  /** The scatterers that may be in a fade from `watchedFrom` to `watchedUntil`; the rest are not. */
  private watched: number[] = [];
  private watchedFrom = Infinity;
  private watchedUntil = Infinity;
  private readonly memory: Block;
  private readonly steering: Block;
  private readonly fadeSeconds: number;
  /** If not, every amplitude and phasor is 1 for good. */
  private readonly moving: boolean;

  constructor(
    private readonly kernel: Kernel,
    scenario: Scenario,
  ) {
    this.fadeSeconds = fadeSecondsOf(scenario);
    this.moving = hasDopplers(scenario);
    this.memory = new Block(kernel);
    this.steering = new Block(kernel);
  }

  load(scatterers: ScattererList): void {
    // Trials' founders are all alike.
    const alike = !this.moving && scatterers.ids === this.scatterers.ids;
    this.scatterers = scatterers;
    if (alike) return;
    const width = (this.width = roundUp(scatterers.length, 4));
    this.dopplers = this.memory.reserve(24 * width);
    this.phasors = this.dopplers + 8 * width;
    this.ids = this.phasors + 8 * width;
    this.amplitudes = this.ids + 4 * width;
    const { f32, f64, u32 } = this.kernel;
    const { ids, length } = scatterers;
    const objects = this.moving ? scatterers.objects : undefined;
    for (let i = 0; i < width; i++) {
      const real = i < length;
      f64[(this.dopplers >>> 3) + i] = real && objects ? objects[i].dopplerHz : 0;
      u32[(this.ids >>> 2) + i] = real ? ids[i] : 0;
      f32[(this.amplitudes >>> 2) + i] = f32[(this.phasors >>> 2) + 2 * i] = real ? 1 : 0;
      f32[(this.phasors >>> 2) + 2 * i + 1] = 0;
    }
    this.watchedFrom = Infinity;
  }

  /** Tabulates exp(−j2π·spacing·n·sin angle) of eq. 7, with n counted from the peak of `antennas`. */
  steer(anglesDeg: readonly number[], spacing: number, antennas: number): void {
    const count = anglesDeg.length;
    this.quads = Math.ceil((peakOffset(antennas) + 1) / 4);
    const tableBytes = 32 * count * this.quads;
    this.table = this.steering.reserve(tableBytes + 8 * roundUp(count, 2));
    const rates = this.table + tableBytes;
    const { f64, loops } = this.kernel;
    for (let i = 0; i < count; i++) f64[(rates >>> 3) + i] = anglesDeg[i] / 180;
    loops.sines(rates, count, spacing);
    loops.steeringTable(this.table, rates, count, this.quads);
  }

  rays(points: number, stride: number, factors: Pointer): Rays {
    return {
      points,
      stride,
      count: this.scatterers.length,
      table: this.table,
      quads: this.quads,
      factors,
    };
  }

  /** Sets the amplitudes and phasors for `time`, and returns the summed presence. */
  advanceTo(time: number): number {
    if (!this.moving) return this.scatterers.length;
    if (time < this.watchedFrom || time > this.watchedUntil) this.watch(time);
    const { fadeSeconds, kernel } = this;
    const scatterers = this.scatterers.objects;
    // Counted apart, so that the sum does not depend on which of the whole ones are watched.
    let whole = scatterers.length;
    let fading = 0;
    for (const i of this.watched) {
      const power = presence(scatterers[i], time, fadeSeconds);
      kernel.f32[(this.amplitudes >>> 2) + i] = Math.sqrt(power);
      if (power === 1) continue;
      whole--;
      fading += power;
    }
    kernel.loops.phasors(this.phasors, this.dopplers, this.amplitudes, this.width, time);
    return whole + fading;
  }

  /** The steering must then be tabulated again. */
  trim(): void {
    this.steering.releaseIfLarge();
  }

  release(): void {
    this.memory.release();
    this.steering.release();
  }

  private watch(time: number): void {
    const [scatterers, fade] = [this.scatterers.objects, this.fadeSeconds];
    const { f32 } = this.kernel;
    let until = Infinity;
    this.watched = [];
    for (let i = 0; i < scatterers.length; i++) {
      const { bornAt, diesAt } = scatterers[i];
      f32[(this.amplitudes >>> 2) + i] = 1;
      if (time - bornAt < fade || diesAt - time < 3 * fade) this.watched.push(i);
      else until = Math.min(until, diesAt - 2 * fade);
    }
    this.watchedFrom = time;
    this.watchedUntil = this.watched.length > 0 ? Math.min(until, time + 2 * fade) : until;
  }
}
