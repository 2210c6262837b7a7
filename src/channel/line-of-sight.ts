import type { Kernel, Pointer } from '../kernel/kernel.js';
import { Wavefronts } from '../kernel/wavefronts.js';
import {
  antennaCount,
  directShare,
  gridOf,
  meanColumnPower,
  wavelengthM,
} from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import type { Placement } from '../world/types.js';

/** Each user's line of sight: exp(−j2π·distance/λ), with the same amplitude at every antenna. */
export class LineOfSightRays {
  private readonly fronts: Wavefronts;

  constructor(
    private readonly kernel: Kernel,
    private readonly scenario: Scenario,
  ) {
    const { columns, columnSpacing, rowSpacing } = gridOf(scenario.array);
    this.fronts = new Wavefronts(kernel, antennaCount(scenario), (antenna) => [
      (antenna % columns) * columnSpacing,
      Math.floor(antenna / columns) * rowSpacing,
    ]);
  }

  /** Writes one user's ray at `out`, in complex64 that are `stride` entries apart. */
  write(out: Pointer, stride: number, user: number, { userPositions, userGains }: Placement): void {
    const { scenario } = this;
    const [antennas, wavelength] = [antennaCount(scenario), wavelengthM(scenario)];
    const power = (meanColumnPower(scenario) * directShare(scenario)) / antennas;
    const source = userPositions!
      .slice(3 * user, 3 * user + 3)
      .map((metres) => metres / wavelength);
    const table = this.fronts.tabulate(source) >>> 2;
    const amplitude = Math.sqrt(power * (userGains?.[user] ?? 1));
    const phase = -2 * Math.PI * (Math.hypot(source[0], source[1], source[2]) % 1);
    const [re, im] = [amplitude * Math.cos(phase), amplitude * Math.sin(phase)];
    const { f32 } = this.kernel;
    for (let antenna = 0, at = out >>> 2; antenna < antennas; antenna++, at += 2 * stride) {
      const entry = table + 8 * (antenna >> 2) + (antenna & 3);
      f32[at] = re * f32[entry] + im * f32[entry + 4];
      f32[at + 1] = im * f32[entry] - re * f32[entry + 4];
    }
  }
}
