// Where a waveform takes its paths: at the source's frames, or from its scenario at instants between them.
import { InputError } from '../errors.js';
import { carrierEstimator } from '../receiver/channel-estimate.js';
import { Recent } from '../recent.js';
import { firstSampleOf, knotOf } from '../signal/waveform/frame-clock.js';
import { type ImpulseResponse, ImpulseResponses } from '../signal/waveform/impulse-response.js';
import type { Stretch } from '../signal/waveform/route.js';
import type { WaveformChannel, WaveformSettings } from '../signal/waveform/settings.js';
import { changedFrame, MOST_PARTS, notExact, type WaveformSource } from './between-frames.js';
import { scenarioPathReader } from './live-source.js';
import type { ScenarioCheck } from './types.js';

/** The samples from one knot to the next. */
export type Interval = Pick<Stretch, 'knot' | 'knotsPerFrame' | 'responses'>;

/** Straight lines miss beams that bend by this much by −55 dB. */
const MOST_BEND = 0.02;

/** The responses at rising indices. Each comes with the frame that messages name. */
type ResponseReader = (index: number, frame: number) => ImpulseResponse | undefined;

/** A signal's knots, which are asked for in rising order. */
export class Knots {
  private readonly read: ResponseReader;
  /** For knots that lie MOST_PARTS times as close. A beam of unit norm swings quickly where its user fades deeply. */
  private readonly readFinely: ResponseReader | undefined;
  /** For a file whose scenario stands in for its frames, with the last frame that it has passed. */
  private readonly check: ScenarioCheck | undefined;
  private checked: number | undefined;

  constructor(
    private readonly source: WaveformSource,
    private readonly channel: WaveformChannel,
    private readonly settings: WaveformSettings,
  ) {
    const { between, knotsPerFrame, users, beams } = settings;
    const exact = between === 'exact';
    this.read = this.reader(knotsPerFrame, (index) => index);
    // An estimate jumps with each frame's pilots, which no knots could follow.
    if (exact && beams && !channel.scenario!.csi)
      this.readFinely = this.reader(knotsPerFrame * MOST_PARTS, (index) => -1 - index);
    if (exact) this.check = source.scenarioCheck?.(users);
  }

  /** A file's last frame holds, unless its scenario goes on. */
  around(sample: number): Interval {
    const { settings, read, readFinely } = this;
    const { between, knotsPerFrame } = settings;
    const knot = knotOf(settings, sample);
    const frame = settings.from + Math.floor(knot / knotsPerFrame);
    const index = this.storedFrame(frame) * knotsPerFrame + (knot % knotsPerFrame);
    const parts = readFinely ? this.partsOf(index - (index % 2), frame) : 1;
    if (parts > 1) {
      const clock = { ...settings, knotsPerFrame: parts * knotsPerFrame };
      const part = Math.min(parts - 1, Math.max(0, knotOf(clock, sample) - parts * knot));
      const responses = [part, part + 1].map((each) =>
        readFinely!(MOST_PARTS * (index + each / parts), frame)!,
      );
      return { knot: parts * knot + part, knotsPerFrame: clock.knotsPerFrame, responses };
    }
    const now = read(index, frame);
    if (!now) throw missingFrame(settings, frame);
    const fades = between === 'exact' || (between === 'linear' && frame + 1 < this.source.range[1]);
    const next = fades && read(index + 1, settings.from + Math.floor((knot + 1) / knotsPerFrame));
    return { knot, knotsPerFrame, responses: next ? [now, next] : [now] };
  }

  /** The frame that stands for this one, once it is known to be there and sound. */
  private storedFrame(frame: number): number {
    const { settings, source } = this;
    if (frame >= source.range[1]) throw missingFrame(settings, frame);
    const own = (settings.between === 'exact' ? source.repeated?.(frame) : undefined) ?? frame;
    if (this.check && frame !== this.checked) {
      const fits = this.check(own);
      if (!fits)
        throw fits === undefined ? missingFrame(settings, frame) : notExact(changedFrame(own));
      this.checked = frame;
    }
    return own;
  }

  /** Into how many parts the two intervals from this knot on are each split. */
  private partsOf(index: number, frame: number): number {
    const [first, middle, last] = [0, 1, 2].map((i) => this.read(index + i, frame)!.atCarrier!);
    let [bend, power] = [0, 0];
    for (let at = 0; at < first.length; at++) {
      bend += (first[at] - 2 * middle[at] + last[at]) ** 2;
      power += (first[at] ** 2 + middle[at] ** 2 + last[at] ** 2) / 3;
    }
    let parts = 1;
    while (parts < MOST_PARTS && bend > power * (parts * MOST_BEND) ** 2) parts *= 2;
    return parts;
  }

  /** Two readers round differently, so `numberOf` keeps their responses apart. */
  private reader(perFrame: number, numberOf: (index: number) => number): ResponseReader {
    const { source, settings } = this;
    const { scenario, antennas } = this.channel;
    const step = scenario?.evolution.stepSeconds ?? 0;
    const fine = scenario && {
      ...scenario,
      evolution: { ...scenario.evolution, stepSeconds: step / perFrame },
    };
    const { users, beams, between } = settings;
    const readPaths =
      between === 'exact' ? scenarioPathReader(fine!, users) : source.pathReader(users);
    const estimate =
      beams &&
      fine?.csi &&
      carrierEstimator(fine, users, (index) => Math.floor(index / perFrame) * step);
    const responses = new ImpulseResponses(settings, antennas, estimate);
    const recent = new Recent<number, ImpulseResponse>(3);
    return (index, frame) =>
      recent.get(index, () => {
        const paths = readPaths(index);
        return paths && responses.of(numberOf(index), paths, frame);
      });
  }
}

export function missingFrame(settings: WaveformSettings, index: number): InputError {
  const samples = firstSampleOf(settings, index);
  return new InputError(
    `the signal outlasts the channel, which has no frame ${index}: ` +
      `from frame ${settings.from} on it carries ${samples} samples at ${settings.sampleRate} samples/s`,
  );
}
