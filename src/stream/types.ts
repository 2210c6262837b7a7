import type { OperatorFunction } from 'rxjs';
import type { Path } from '../models/paths.js';
import type { Channel, Metrics } from '../receiver/types.js';
import type { Scenario } from '../scenario/types.js';
import type { ChannelEvent, Placement, WorldState } from '../models/world.js';

/** A channel at one instant. Once emitted, nothing in it is ever overwritten. */
export interface ChannelFrame extends Channel, Placement {
  readonly index: number;
  readonly time: number;
  readonly subcarriers: number;
  readonly pilotFraction: number;
  /** How many clusters are alive. */
  readonly clusters: number;
  /** What happened since frame `index − 1`. */
  readonly events: readonly ChannelEvent[];
  /** If asked for: the paths whose sum is H, in rising order of user. */
  readonly paths?: readonly Path[];
}

/** The paths at one instant, without H. */
export interface PathFrame {
  readonly index: number;
  readonly time: number;
  readonly paths: readonly Path[];
}

export type Frame = ChannelFrame & Metrics;

/** How much of a frame is made. Each includes those before it. */
export const EXTENT = { events: 0, channel: 1, metrics: 2 } as const;

export type Extent = (typeof EXTENT)[keyof typeof EXTENT];

/** Asks for a frame, and says how much of it is needed. */
export interface Tick {
  readonly index: number;
  readonly extent: Extent;
}

/** A frame that may lack what its tick did not need. */
export type PartialFrame = Partial<Frame> &
  Pick<Frame, 'index' | 'time' | 'antennas' | 'users' | 'subcarriers' | 'clusters' | 'events'> & {
    /** Only if it is not whole. */
    readonly extent?: Extent;
  };

export interface SinrSample extends Pick<Metrics, 'sinr' | 'se'> {
  readonly index: number;
  readonly time: number;
}

/** What stays the same for a whole stream. */
export interface StreamInfo {
  /** Absent for a channel that came from elsewhere. */
  readonly scenario?: Scenario;
  readonly antennas: number;
  /** The columns of H. Each port of a terminal is one of them. */
  readonly users: number;
  /** How many adjacent columns belong to one terminal. */
  readonly portsPerUser: number;
  readonly subcarriers: number;
  /** Antennas × (x, y, z) in metres; empty if not known. */
  readonly positions: Float64Array;
  readonly noiseVariance: number;
  readonly normalization?: Scenario['normalization'];
  /** Each user's mean power is that of the normalisation times its entry in a frame's `userGains`. */
  readonly unequalUsers: boolean;
  readonly pilotFraction: number;
  readonly stepSeconds: number;
  /** False if there are no events: each frame is a world of its own, or came from elsewhere. */
  readonly evolving: boolean;
  /** For paths with delays that came from a file: none is later than this. */
  readonly maxDelaySeconds?: number;
  /** The receivers go by an estimate of H, which each frame carries. */
  readonly estimated?: boolean;
  /** For a channel from elsewhere: the mean ‖h‖² that its noise was set for; 1 if left out. */
  readonly referencePower?: number;
}

export type WorldReader = (index: number) => Promise<WorldState | undefined>;

/** A frame's paths, in rising order of user; undefined if the source does not have that frame. */
export type PathReader = (index: number) => readonly Path[] | undefined;

/** Whether a stored frame is the one that its scenario gives; undefined if the source does not have it. */
export type ScenarioCheck = (index: number) => boolean | undefined;

/** Anything that can give frames by index. Pacing, serving and writing need no more than this. */
export interface FrameSource {
  readonly info: StreamInfo;
  /** The first index, and the one after the last. */
  readonly range: readonly [first: number, end: number];
  /** How many frames are worth asking for before the first of them has arrived. */
  readonly lookahead: number;
  /** The frames carry a condition number. */
  readonly condition: boolean;
  /** The frames carry their paths. */
  readonly paths: boolean;
  /** Only for a source with an end: the first index from `index` on that is not known to be missing. */
  nextFrom?(index: number): number;
  /**
   * Gives one frame for each tick, in order, or undefined for one that turns out to be lost. It may
   * leave out what the tick does not need. It holds resources only while subscribed.
   */
  readonly frames: OperatorFunction<Tick, Frame | undefined>;
  /** Only for a source that does leave parts out: makes any one frame again, at once. */
  readonly remake?: (index: number, extent: Extent) => PartialFrame;
  /** A user's stage has changed the frames, so the scenario no longer gives them. */
  readonly staged?: boolean;
  /** A reader is quickest on rising indices, so each consumer takes its own. */
  worldReader(): WorldReader;
  /** Likewise, for all users or the listed ones. Throws an InputError if paths cannot be had. */
  pathReader(userIds?: readonly number[]): PathReader;
  /** Only for a file, and for use if it names a scenario. It looks at the listed users. */
  scenarioCheck?(userIds: readonly number[]): ScenarioCheck;
}

export function channelBytes({ subcarriers, antennas, users }: StreamInfo): number {
  return 8 * subcarriers * antennas * users;
}
