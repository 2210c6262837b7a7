// What paths give at the rows of the array's side: antennas, sums of them, or beams.
import { type Kernel, SLACK_BYTES } from '../../kernel/kernel.js';
import { scratch } from '../../kernel/scratch.js';
import type { Path } from '../../models/paths.js';
import type { WaveformSettings } from './settings.js';

export class PortSums {
  /** By antenna; −1 for one that is not in use. */
  private readonly portOf: Int32Array;
  private readonly scales: Float64Array;
  private readonly sums: Float64Array;
  /** The ports from `low` to `high` may have a sum. */
  private low = 0;
  private high = 0;
  /** With beams: the conjugate weights as antennas × ports, a row of gains, their product, and its scratch. */
  private places: number[] = [];
  private kernel: Kernel | undefined;

  constructor(
    private readonly settings: WaveformSettings,
    private readonly antennas: number,
  ) {
    const { beams, ports } = settings;
    this.portOf = new Int32Array(antennas).fill(-1);
    if (!beams)
      ports.forEach((members, port) => members.forEach((antenna) => (this.portOf[antenna] = port)));
    this.scales = Float64Array.from(ports, ({ length }) => 1 / Math.sqrt(length));
    this.sums = new Float64Array(2 * ports.length);
  }

  /** Takes the beams W, antennas × users, for the calls of `write` that follow at once. */
  steer(W: Float32Array): void {
    const { antennas, scales } = this;
    const { ports, users } = this.settings;
    const sizes = [8 * antennas * ports.length, 8 * antennas, 8 * ports.length, 24 * antennas];
    const [kernel, start] = scratch(sizes.reduce((sum, bytes) => sum + bytes + SLACK_BYTES, 0));
    let next = start;
    this.kernel = kernel;
    this.places = sizes.map((bytes) => (next += bytes + SLACK_BYTES) - bytes - SLACK_BYTES);
    const weights = kernel.f32.subarray(this.places[0] / 4, this.places[1] / 4).fill(0);
    ports.forEach((beams, port) => {
      for (const beam of beams) {
        for (
          let to = 2 * port, from = 2 * beam;
          from < W.length;
          to += 2 * ports.length, from += 2 * users.length
        ) {
          weights[to] += scales[port] * W[from];
          weights[to + 1] -= scales[port] * W[from + 1];
        }
      }
    });
  }

  /** Lists the ports that the paths reach together, and their gains, from entry `at` on. Gives the next entry. */
  write(paths: readonly Path[], ports: Uint32Array, gains: Float32Array, at: number): number {
    const { sums } = this;
    [this.low, this.high] = [sums.length, -1];
    for (const path of paths) {
      for (let row = 0; row < path.rows; row++) {
        const own =
          path.rows > 1
            ? path.gains.subarray(2 * row * path.columns, 2 * (row + 1) * path.columns)
            : path.gains;
        const first = path.firstAntenna + row * path.rowStride;
        if (this.settings.beams) this.addToBeams(own, first);
        else this.addToAntennas(own, first);
      }
    }
    for (let port = this.low; port <= this.high; port++) {
      if (sums[2 * port] === 0 && sums[2 * port + 1] === 0) continue;
      ports[at] = port;
      gains[2 * at] = sums[2 * port];
      gains[2 * at++ + 1] = sums[2 * port + 1];
      sums[2 * port] = sums[2 * port + 1] = 0;
    }
    return at;
  }

  private addToAntennas(gains: Float32Array, antenna: number): void {
    const { portOf, scales, sums } = this;
    let { low, high } = this;
    for (let at = 0; at < gains.length; at += 2, antenna++) {
      const port = portOf[antenna];
      if (port < 0) continue;
      if (port < low) low = port;
      if (port > high) high = port;
      sums[2 * port] += scales[port] * gains[at];
      sums[2 * port + 1] += scales[port] * gains[at + 1];
    }
    [this.low, this.high] = [low, high];
  }

  private addToBeams(gains: Float32Array, antenna: number): void {
    const { sums, places } = this;
    const { f32, loops } = this.kernel!;
    const ports = sums.length / 2;
    f32.set(gains, places[1] / 4);
    loops.singleProduct(
      places[2],
      places[1],
      false,
      places[0] + 8 * antenna * ports,
      1,
      gains.length / 2,
      ports,
      places[3],
    );
    for (let at = 0, from = places[2] >>> 2; at < sums.length; at++) sums[at] += f32[from + at];
    [this.low, this.high] = [0, ports - 1];
  }
}
