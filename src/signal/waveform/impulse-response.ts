// The paths at one knot as a waveform meets them: between its rows, with delays in samples.
import { LANES } from '../../kernel/spectrum-loops.js';
import { gainCount, type Path, sumOfPaths } from '../../models/paths.js';
import { beamsOf, noiseFactorOf } from './beams.js';
import { isWhole } from './delay-filter.js';
import { PortSums } from './port-sums.js';
import { checkDelay, type WaveformSettings } from './settings.js';

/** All of a user's paths that have one delay. */
export interface Echo {
  /** A row on the users' side. */
  readonly user: number;
  readonly delaySamples: number;
  /** Its stretch of the response's `ports`, which rise, and `gains`. */
  readonly first: number;
  readonly end: number;
}

export interface ImpulseResponse {
  /** It differs between the knots of one signal. */
  readonly index: number;
  /** For each row on the users' side. */
  readonly echoes: readonly (readonly Echo[])[];
  /** The rows on the array's side that the echoes reach, and the complex gain at each. */
  readonly ports: Uint32Array;
  readonly gains: Float32Array;
  /** For each user, how many of its echoes reach each quad of ports. */
  readonly reached: readonly ReadonlyMap<number, number>[];
  /** In whole samples. */
  readonly longestDelay: number;
  /** What the cost follows: gains, echoes between samples, distinct delays, and the entries and the sum of `reached`. */
  readonly counts: Readonly<Record<'gains' | 'filters' | 'delays' | 'pairs' | 'quadGains', number>>;
  /** With beams: the sum of each user's gains, as users × ports. */
  readonly atCarrier?: Float32Array;
  /** With beams on the uplink: ports × users, which turns white noise into that of the ports. */
  readonly noiseFactor?: Float32Array;
}

/** From H at the carrier to what the array knows of it. */
export type Estimator = (index: number, H: Float32Array) => Float32Array;

export class ImpulseResponses {
  private readonly sums: PortSums;
  private readonly unused: number[];

  constructor(
    private readonly settings: WaveformSettings,
    private readonly antennas: number,
    private readonly estimate?: Estimator,
  ) {
    this.sums = new PortSums(settings, antennas);
    const used = new Set(settings.antennas);
    this.unused = [...Array(antennas).keys()].filter((antenna) => !used.has(antenna));
  }

  /** `frame` is the one that messages name. */
  of(index: number, paths: readonly Path[], frame: number): ImpulseResponse {
    const { beams, users, downlink, noiseVariance } = this.settings;
    const W = beams && beamsOf(beams, this.knownChannel(index, paths), users.length);
    if (W) this.sums.steer(W);
    const response = { index, ...this.echoes(paths, frame) };
    if (!W) return response;
    const noiseFactor =
      downlink || noiseVariance === 0 ? undefined : this.joined(noiseFactorOf(W, users.length));
    return { ...response, atCarrier: summed(response, this.settings.ports.length), noiseFactor };
  }

  /** H at the carrier as the array knows it, with zeros at the antennas that are not in use. */
  private knownChannel(index: number, paths: readonly Path[]): Float32Array {
    const { users } = this.settings;
    const exact = sumOfPaths(paths, this.antennas, users);
    const H = this.estimate?.(index, exact) ?? exact;
    for (const antenna of this.unused)
      H.fill(0, 2 * antenna * users.length, 2 * (antenna + 1) * users.length);
    return H;
  }

  /** Joins the rows of a matrix that has one for each beam into one for each port. */
  private joined(matrix: Float32Array): Float32Array {
    const length = 2 * this.settings.users.length;
    const joined = new Float32Array(this.settings.ports.length * length);
    this.settings.ports.forEach((beams, port) => {
      for (const beam of beams) {
        for (let at = 0; at < length; at++)
          joined[port * length + at] += matrix[beam * length + at] / Math.sqrt(beams.length);
      }
    });
    return joined;
  }

  private echoes(paths: readonly Path[], frame: number): Omit<ImpulseResponse, 'index'> {
    const { users, beams, sampleRate, timingOffsetsSeconds, ports: rows } = this.settings;
    const byUser = new Map(users.map((user) => [user, new Map<number, Path[]>()]));
    for (const path of paths) {
      const byDelay = byUser.get(path.userId)!;
      if (!byDelay.get(path.delaySeconds)?.push(path)) byDelay.set(path.delaySeconds, [path]);
    }
    const most = Math.min(paths.length * rows.length, beams ? Infinity : gainCount(paths));
    const [ports, gains] = [new Uint32Array(most), new Float32Array(2 * most)];
    let end = 0;
    const echoes = users.map((id, user) => {
      const own: Echo[] = [];
      for (const [delaySeconds, together] of byUser.get(id)!) {
        const delaySamples = (delaySeconds + timingOffsetsSeconds[user]) * sampleRate;
        checkDelay(delaySamples, () => `a path of user ${id} in frame ${frame}`);
        const first = end;
        end = this.sums.write(together, ports, gains, first);
        if (end > first) own.push({ user, delaySamples, first, end });
      }
      return own;
    });
    const reached = echoes.map((own) => quadsReached(own, ports));
    const delays = echoes.flat().map(({ delaySamples }) => delaySamples);
    const counts = {
      gains: end,
      filters: delays.filter((delay) => !isWhole(delay)).length,
      delays: new Set(delays).size,
      pairs: reached.reduce((sum, { size }) => sum + size, 0),
      quadGains: reached
        .flatMap((quads) => [...quads.values()])
        .reduce((sum, count) => sum + count, 0),
    };
    const longestDelay = Math.ceil(delays.reduce((a, b) => Math.max(a, b), 0));
    return { echoes, ports, gains, reached, longestDelay, counts };
  }
}

function summed({ echoes, ports, gains }: ImpulseResponse, portCount: number): Float32Array {
  const sums = new Float32Array(2 * echoes.length * portCount);
  for (const { user, first, end } of echoes.flat()) {
    for (let at = first; at < end; at++) {
      sums[2 * (user * portCount + ports[at])] += gains[2 * at];
      sums[2 * (user * portCount + ports[at]) + 1] += gains[2 * at + 1];
    }
  }
  return sums;
}

function quadsReached(echoes: readonly Echo[], ports: Uint32Array): Map<number, number> {
  const reached = new Map<number, number>();
  for (const { first, end } of echoes) {
    for (let at = first, last = -1; at < end; at++) {
      const quad = (ports[at] / LANES) | 0;
      if (quad !== last) reached.set((last = quad), (reached.get(quad) ?? 0) + 1);
    }
  }
  return reached;
}
