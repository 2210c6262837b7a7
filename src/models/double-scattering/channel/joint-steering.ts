import { peakOffset } from '../../../array/geometry.js';
import type { Kernel, Pointer } from '../../../kernel/kernel.js';
import { Wavefronts } from '../../../kernel/wavefronts.js';
import { arrayOf, wavelengthM } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { ClusterShape } from '../world/compact.js';

/** From this many wavelengths away, a wave is plane. */
const FAR_AWAY = 1e30;

/**
 * The exact phases of a cluster's rays over its region, row by row. It serves where they are no
 * product of a horizontal and a vertical phase: in the near field, and on a site's UPA.
 */
export class JointSteering {
  table: Pointer = 0;
  private readonly fronts: Wavefronts;
  private readonly range: number;

  constructor(
    kernel: Kernel,
    scenario: Scenario,
    { region: { rows, columns }, rangeM }: ClusterShape,
  ) {
    const { columnSpacing, rowSpacing } = arrayOf(scenario);
    this.range = rangeM === undefined ? FAR_AWAY : rangeM / wavelengthM(scenario);
    this.fronts = new Wavefronts(kernel, rows * columns, (point) => [
      ((point % columns) - peakOffset(columns)) * columnSpacing,
      (Math.floor(point / columns) - peakOffset(rows)) * rowSpacing,
    ]);
  }

  /** Takes lines of unit vectors, and pads each line to `width`. */
  steer(lines: readonly (readonly (readonly number[])[])[], width: number): void {
    const sources: number[] = [];
    for (const line of lines) {
      for (let i = 0; i < width; i++) {
        for (const part of line[i] ?? [1, 0, 0]) sources.push(this.range * part);
      }
    }
    this.table = this.fronts.tabulate(sources);
  }

  release(): void {
    this.fronts.release();
  }
}
