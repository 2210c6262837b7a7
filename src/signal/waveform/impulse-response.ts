// One frame's paths as a waveform meets them: between its rows, with delays in samples.
import { forEachGain, type Path, sumOfPaths } from '../../models/paths.js';
import { carrierEstimator } from '../../receiver/channel-estimate.js';
import { beamsOf, noiseFactorOf } from './beams.js';
import { checkDelay, type WaveformChannel, type WaveformSettings } from './settings.js';

/** All of a user's paths that have one delay. */
export interface Echo {
  readonly delaySamples: number;
  /** The rows on the array's side that it reaches, and its complex gain at each. */
  readonly ports: readonly number[];
  readonly gains: readonly number[];
}

export interface ImpulseResponse {
  readonly index: number;
  /** For each row on the users' side. */
  readonly echoes: readonly (readonly Echo[])[];
  /** With beams on the uplink: ports × users, which turns white noise into that of the ports. */
  readonly noiseFactor?: Float32Array;
}

/** Adds what a path gives at each port to `sums`. */
type Projection = (path: Path, sums: Float64Array) => void;

export class ImpulseResponses {
  /** By antenna; −1 for one that is not in use. With beams, any other value means that it is. */
  private readonly portOf: Int32Array;
  private readonly scales: number[];
  private readonly estimate: ReturnType<typeof carrierEstimator> | undefined;

  constructor(
    private readonly settings: WaveformSettings,
    { antennas, scenario }: WaveformChannel,
  ) {
    const { beams, ports, users } = settings;
    this.portOf = new Int32Array(antennas).fill(-1);
    (beams ? [settings.antennas] : ports).forEach((members, port) => {
      for (const antenna of members) this.portOf[antenna] = port;
    });
    this.scales = ports.map(({ length }) => 1 / Math.sqrt(length));
    this.estimate = beams && scenario?.csi && carrierEstimator(scenario, users);
  }

  of(index: number, paths: readonly Path[]): ImpulseResponse {
    const { beams, users, downlink, noiseVariance } = this.settings;
    if (!beams) return { index, echoes: this.echoes(index, paths, this.ontoAntennas) };
    const W = beamsOf(beams, this.knownChannel(index, paths), users.length);
    const echoes = this.echoes(index, paths, this.ontoBeams(W));
    if (downlink || noiseVariance === 0) return { index, echoes };
    return { index, echoes, noiseFactor: this.joined(noiseFactorOf(W, users.length)) };
  }

  /** H at the carrier as the array knows it, with zeros at the antennas that are not in use. */
  private knownChannel(index: number, paths: readonly Path[]): Float32Array {
    const { users } = this.settings;
    const exact = sumOfPaths(paths, this.portOf.length, users);
    const H = this.estimate?.(index, exact) ?? exact;
    this.portOf.forEach((port, antenna) => {
      if (port < 0) H.fill(0, 2 * antenna * users.length, 2 * (antenna + 1) * users.length);
    });
    return H;
  }

  private readonly ontoAntennas: Projection = (path, sums) => {
    const { portOf, scales } = this;
    const { gains } = path;
    forEachGain(path, (antenna, at) => {
      const port = portOf[antenna];
      if (port < 0) return;
      sums[2 * port] += scales[port] * gains[at];
      sums[2 * port + 1] += scales[port] * gains[at + 1];
    });
  };

  /** Wᴴ·a, with the beams of each port joined first. */
  private ontoBeams(W: Float32Array): Projection {
    const { ports, users } = this.settings;
    const weights = ports.map((members, port) => {
      const sums = new Float64Array(2 * this.portOf.length);
      for (const beam of members) {
        for (let at = 0; at < sums.length; at += 2) {
          sums[at] += this.scales[port] * W[at * users.length + 2 * beam];
          sums[at + 1] += this.scales[port] * W[at * users.length + 2 * beam + 1];
        }
      }
      return sums;
    });
    return ({ firstAntenna, rows, columns, rowStride, gains }, sums) => {
      for (let port = 0; port < weights.length; port++) {
        const w = weights[port];
        let re = 0;
        let im = 0;
        for (let row = 0, at = 0; row < rows; row++) {
          let entry = 2 * (firstAntenna + row * rowStride);
          for (let column = 0; column < columns; column++, at += 2, entry += 2) {
            re += w[entry] * gains[at] + w[entry + 1] * gains[at + 1];
            im += w[entry] * gains[at + 1] - w[entry + 1] * gains[at];
          }
        }
        sums[2 * port] += re;
        sums[2 * port + 1] += im;
      }
    };
  }

  /** Joins the rows of a matrix that has one for each beam into one for each port. */
  private joined(matrix: Float32Array): Float32Array {
    const { ports, users } = this.settings;
    const length = 2 * users.length;
    return Float32Array.from({ length: ports.length * length }, (_, at) => {
      const [port, column] = [Math.floor(at / length), at % length];
      const sum = ports[port].reduce((total, beam) => total + matrix[beam * length + column], 0);
      return this.scales[port] * sum;
    });
  }

  private echoes(index: number, paths: readonly Path[], project: Projection): Echo[][] {
    const { users, sampleRate, timingOffsetsSeconds } = this.settings;
    const byUser = new Map(users.map((user) => [user, new Map<number, Path[]>()]));
    for (const path of paths) {
      const byDelay = byUser.get(path.userId)!;
      if (!byDelay.get(path.delaySeconds)?.push(path)) byDelay.set(path.delaySeconds, [path]);
    }
    const sums = new Float64Array(2 * this.settings.ports.length);
    return users.map((user, row) =>
      [...byUser.get(user)!].flatMap(([delaySeconds, together]) => {
        const delaySamples = (delaySeconds + timingOffsetsSeconds[row]) * sampleRate;
        checkDelay(delaySamples, () => `a path of user ${user} in frame ${index}`);
        for (const path of together) project(path, sums);
        const [ports, gains]: number[][] = [[], []];
        for (let at = 0; at < sums.length; at += 2) {
          if (sums[at] === 0 && sums[at + 1] === 0) continue;
          ports.push(at / 2);
          gains.push(sums[at], sums[at + 1]);
          sums[at] = sums[at + 1] = 0;
        }
        return ports.length > 0 ? [{ delaySamples, ports, gains }] : [];
      }),
    );
  }
}
