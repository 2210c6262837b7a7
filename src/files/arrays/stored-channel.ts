// The numbers of a stored channel: H itself, or the gains and delays of its paths.
import { type Path, UNKNOWN_CLUSTER, wholeArrayPath } from '../../models/paths.js';
import { addColumnPowers } from '../levels.js';
import type { AxisLayout } from './axes.js';
import type { ChannelReader } from './channel-reader.js';

const LARGEST_FLOAT32 = 3.4028234e38;
/** Above this, delays are surely not in seconds. */
const LONGEST_DELAY_SECONDS = 1;
/** Delays that count from an array's centre, or from the first path, may be a little negative. Sionna's −1 marks no path. */
const EARLIEST_DELAY_SECONDS = -1e-3;

export interface NamedReader {
  readonly name: string;
  readonly reader: ChannelReader;
}

/** What one pass through all the frames finds. */
export interface Survey {
  /** Each user's mean ‖h‖² at the carrier or over the subcarriers, in the frames that are sound. */
  readonly powers: Float64Array;
  readonly maxDelaySeconds: number;
}

export class StoredChannel {
  /** A factor for each user. */
  readonly scales: Float64Array;
  /** What is added to every delay, so that none is negative. The survey sets it. */
  shiftSeconds = 0;
  private readonly ones: Float64Array;
  private readonly delayValues: Float64Array;

  constructor(
    private readonly lengths: AxisLayout['lengths'],
    private readonly gains: NamedReader,
    private readonly delays?: NamedReader,
  ) {
    this.ones = new Float64Array(lengths.user).fill(1);
    this.scales = this.ones.slice();
    this.delayValues = new Float64Array(delays ? 2 * gains.reader.entries : 0);
  }

  /** With paths it is their sum, which is H at the carrier. */
  matrix(position: number): Float32Array {
    return this.summed(this.read(position));
  }

  /**
   * In rising order of user. A place whose gains are all zero holds no path. One whose delay differs
   * between the antennas becomes a path for each of them.
   */
  paths(position: number, userIds: readonly number[]): Path[] {
    const { path: places, antenna: antennas, user: users } = this.lengths;
    const [all, delays] = [this.read(position), this.readDelays(position)];
    const paths: Path[] = [];
    for (const userId of userIds) {
      for (let place = 0; place < places; place++) {
        const gains = new Float32Array(2 * antennas);
        const heard: [antenna: number, delaySeconds: number][] = [];
        for (let antenna = 0; antenna < antennas; antenna++) {
          const at = 2 * ((place * antennas + antenna) * users + userId);
          gains[2 * antenna] = all[at];
          gains[2 * antenna + 1] = all[at + 1];
          if (all[at] !== 0 || all[at + 1] !== 0)
            heard.push([antenna, delays[at] + this.shiftSeconds]);
        }
        if (heard.length === 0) continue;
        const whole = wholeArrayPath(userId, UNKNOWN_CLUSTER, gains);
        if (heard.every(([, delay]) => delay === heard[0][1]))
          paths.push({ ...whole, delaySeconds: heard[0][1] });
        else
          for (const [firstAntenna, delaySeconds] of heard)
            paths.push({
              ...whole,
              delaySeconds,
              firstAntenna,
              columns: 1,
              gains: gains.subarray(2 * firstAntenna, 2 * firstAntenna + 2),
            });
      }
    }
    return paths;
  }

  /** Reads every frame, and tells `onFault` of each that cannot be used. With `rescaled`, no number is too large. */
  survey(
    rescaled: boolean,
    onFault: (position: number, problem: (frame: number) => string, missing: boolean) => void,
  ): Survey {
    const { lengths, gains } = this;
    const values = new Float64Array(2 * gains.reader.entries);
    const powers = new Float64Array(lengths.user);
    const largest = rescaled ? 1e150 : LARGEST_FLOAT32 / lengths.path;
    let [sound, maxDelaySeconds] = [0, 0];
    for (let position = 0; position < lengths.frame; position++) {
      gains.reader.read(position, values, this.ones);
      let at = 0;
      while (at < values.length && Math.abs(values[at]) <= largest) at++;
      if (at < values.length) {
        const what = Number.isNaN(values[at])
          ? 'NaN'
          : 'an infinity, or a number too large for float32,';
        onFault(
          position,
          (frame) =>
            `${gains.name} holds ${what} at ${this.placeOf(frame, at)}; replace such entries, with 0 for no signal`,
          Number.isNaN(values[at]),
        );
        continue;
      }
      const delays = this.readDelays(position);
      let [earliest, longest] = [0, 0];
      for (at = 0; at < delays.length; at += 2) {
        if (values[at] === 0 && values[at + 1] === 0) continue;
        if (!(delays[at] >= EARLIEST_DELAY_SECONDS && delays[at] <= LONGEST_DELAY_SECONDS)) break;
        earliest = Math.min(earliest, delays[at]);
        longest = Math.max(longest, delays[at]);
      }
      if (at < delays.length) {
        onFault(
          position,
          (frame) =>
            `${this.delays!.name} holds ${delays[at]} for ${this.placeOf(frame, at)}; give the delays in seconds, from ${EARLIEST_DELAY_SECONDS} to ${LONGEST_DELAY_SECONDS}`,
          Number.isNaN(delays[at]),
        );
        continue;
      }
      maxDelaySeconds = Math.max(maxDelaySeconds, longest);
      this.shiftSeconds = Math.max(this.shiftSeconds, -earliest);
      addColumnPowers(powers, this.summed(values));
      sound++;
    }
    maxDelaySeconds += this.shiftSeconds;
    return { powers: powers.map((power) => power / (sound * lengths.subcarrier)), maxDelaySeconds };
  }

  private read(position: number): Float32Array {
    const { reader } = this.gains;
    return reader.read(position, new Float32Array(2 * reader.entries), this.scales);
  }

  private readDelays(position: number): Float64Array {
    return this.delays?.reader.read(position, this.delayValues, this.ones) ?? this.delayValues;
  }

  private summed<T extends Float32Array | Float64Array>(values: T): T {
    if (this.lengths.path === 1) return values;
    const sum = values.slice(0, values.length / this.lengths.path) as T;
    for (let from = sum.length; from < values.length;)
      for (let at = 0; at < sum.length;) sum[at++] += values[from++];
    return sum;
  }

  private placeOf(frame: number, at: number): string {
    const { subcarrier, antenna, user } = this.lengths;
    const row = Math.floor(at / 2 / user);
    const slice = this.delays ? 'path' : subcarrier > 1 ? 'subcarrier' : '';
    return `frame ${frame}, ${slice && `${slice} ${Math.floor(row / antenna)}, `}antenna ${row % antenna}, user ${(at >> 1) % user} (counted from 0)`;
  }
}
