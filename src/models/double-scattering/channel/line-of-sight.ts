import { amplitudeOf, directCoupling, elementGainDb } from '../../../array/patterns.js';
import type { Kernel, Pointer } from '../../../kernel/kernel.js';
import { Wavefronts } from '../../../kernel/wavefronts.js';
import {
  arrayOf,
  directShare,
  meanColumnPower,
  polarizationOf,
  wavelengthM,
} from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { Placement } from '../../world.js';

/**
 * The factor on the amplitude of the direct ray from `place` at each position of a site's array: the
 * pattern, and the path loss against that at the centre. Undefined if it is 1 everywhere.
 */
export function directProfile(
  scenario: Scenario,
  place: ArrayLike<number>,
): Float64Array | undefined {
  const { array, site } = scenario;
  const exponent = site?.pathLoss?.exponent ?? 0;
  const isotropic = array.pattern !== 'sector';
  if (exponent === 0 && isotropic) return undefined;
  const { columns, rows, columnSpacing, rowSpacing } = arrayOf(scenario);
  const [wavelength, [centreY, centreZ], x] = [
    wavelengthM(scenario),
    arrayOf(scenario).centreM,
    place[0],
  ];
  const centre = x * x + (place[1] - centreY) ** 2 + (place[2] - centreZ) ** 2;
  const profile = new Float64Array(rows * columns);
  for (let row = 0, at = 0; row < rows; row++) {
    const z = place[2] - row * rowSpacing * wavelength;
    for (let column = 0; column < columns; column++, at++) {
      const y = place[1] - column * columnSpacing * wavelength;
      const nearness = centre / (x * x + y * y + z * z);
      // The root is many times quicker than the general power.
      const spreading =
        exponent === 2
          ? Math.sqrt(nearness)
          : exponent
            ? Math.exp((exponent / 4) * Math.log(nearness))
            : 1;
      profile[at] = isotropic
        ? spreading
        : spreading * amplitudeOf(elementGainDb(arrayOf(scenario).pattern, x, y, z));
    }
  }
  return profile;
}

/** Each user's line of sight, whose phase is exp(−j2π·distance/λ). */
export class LineOfSightRays {
  private readonly fronts: Wavefronts;

  constructor(
    private readonly kernel: Kernel,
    private readonly scenario: Scenario,
  ) {
    const { columns, columnSpacing, rowSpacing } = arrayOf(scenario);
    this.fronts = new Wavefronts(kernel, arrayOf(scenario).positions, (position) => [
      (position % columns) * columnSpacing,
      Math.floor(position / columns) * rowSpacing,
    ]);
  }

  /** Writes one user's ray at `out`, in complex64 that are `stride` entries apart. */
  write(out: Pointer, stride: number, user: number, { userPositions, userGains }: Placement): void {
    const { scenario } = this;
    const [positions, wavelength] = [arrayOf(scenario).positions, wavelengthM(scenario)];
    const power = (meanColumnPower(scenario) * directShare(scenario)) / positions;
    const place = userPositions!.subarray(3 * user, 3 * user + 3);
    const source = place.map((metres) => metres / wavelength);
    const table = this.fronts.tabulate(source) >>> 2;
    const profile = directProfile(scenario, place);
    const phase = -2 * Math.PI * (Math.hypot(source[0], source[1], source[2]) % 1);
    const slants = arrayOf(scenario).slants;
    const { f32 } = this.kernel;
    for (let slant = 0; slant < slants.length; slant++) {
      const coupling = directCoupling(slants[slant], polarizationOf(scenario, user));
      const amplitude = coupling * Math.sqrt(power * (userGains?.[user] ?? 1));
      const [re, im] = [amplitude * Math.cos(phase), amplitude * Math.sin(phase)];
      const step = 2 * stride * slants.length;
      for (
        let position = 0, at = (out >>> 2) + 2 * stride * slant;
        position < positions;
        position++, at += step
      ) {
        const entry = table + 8 * (position >> 2) + (position & 3);
        const factor = profile ? profile[position] : 1;
        f32[at] = factor * (re * f32[entry] + im * f32[entry + 4]);
        f32[at + 1] = factor * (im * f32[entry] - re * f32[entry + 4]);
      }
    }
  }
}
