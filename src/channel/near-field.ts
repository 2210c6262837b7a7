import type { Kernel, Pointer } from '../kernel/kernel.js';
import { Wavefronts } from '../kernel/wavefronts.js';
import { gridOf, wavelengthM } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import { directionOf, peakOffset } from '../world/geometry.js';
import type { Cluster } from '../world/types.js';

/** The exact phases of a cluster that has a range, over its region, column by column. */
export class NearFieldSteering {
  table: Pointer = 0;
  private readonly fronts: Wavefronts;
  private readonly range: number;

  constructor(kernel: Kernel, scenario: Scenario, { region: { rows, columns }, rangeM }: Cluster) {
    const { columnSpacing, rowSpacing } = gridOf(scenario.array);
    this.range = rangeM! / wavelengthM(scenario);
    this.fronts = new Wavefronts(kernel, rows * columns, (point) => [
      (Math.floor(point / rows) - peakOffset(columns)) * columnSpacing,
      ((point % rows) - peakOffset(rows)) * rowSpacing,
    ]);
  }

  /** A ray for each elevation and azimuth, with the azimuths padded to `width`. */
  steer(azimuthsDeg: readonly number[], elevationsDeg: readonly number[], width: number): void {
    const sources: number[] = [];
    for (const elevation of elevationsDeg) {
      for (let i = 0; i < width; i++) {
        for (const part of directionOf(azimuthsDeg[i] ?? 0, elevation))
          sources.push(this.range * part);
      }
    }
    this.table = this.fronts.tabulate(sources);
  }

  release(): void {
    this.fronts.release();
  }
}
