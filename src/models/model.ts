// What a channel model gives. It has three levels: its keys, a realization for one seed, and a snapshot at one time.
import { ArrayGeometry } from '../array/geometry.js';
import {
  antennaCount,
  subcarrierCount,
  subcarrierOffsetHz,
  userCount,
} from '../scenario/derived.js';
import type { Scenario } from '../scenario/keys.js';
import { type Path, sumOfPaths } from './paths.js';
import type { ChannelEvent, PlacedWorld, Placement, WorldState } from './world.js';

export interface ChannelModel {
  /** It must refuse, with an InputError, any key whose meaning it would not keep. */
  open(scenario: Scenario, array: ArrayGeometry): Realization;
  /** No path is ever later than this. Without it, the paths have no delays. */
  maxDelaySeconds?(scenario: Scenario): number;
  /**
   * For a model whose channel on the time axis is continuous, and the same under any step: the most
   * turns that a gain makes in a second. Waveforms then take its paths between the frames too.
   */
  fastestChangeHz?(scenario: Scenario): number;
  /** E|H|² in one of its worlds, as antennas × users. */
  meanPowers?(world: PlacedWorld): Float32Array;
}

export interface Realization {
  /** A pure function of the scenario and the frame's index, which is quickest on rising indices. */
  at(index: number): Snapshot;
}

export interface Snapshot extends Placement {
  /** What happened since the frame before, in order of time. */
  readonly events?: readonly ChannelEvent[];
  /** How many clusters are alive. */
  readonly clusters?: number;
  /** Of all users or the listed ones, in rising order of user. This is all that a model must give. */
  paths(userIds?: readonly number[]): readonly Path[];
  /** A faster way to H than the sum of the paths. It fills subcarriers × antennas × users. */
  channel?(out: Float32Array): void;
  world?(): WorldState;
  /** Under `csi.ageSeconds`: the snapshot that the receiver's estimate is of. */
  readonly earlier?: Snapshot;
}

/** Sets `out` to H, and returns it. */
export function channelOf(scenario: Scenario, snapshot: Snapshot, out: Float32Array): Float32Array {
  if (snapshot.channel) {
    snapshot.channel(out);
    return out;
  }
  const [paths, userIds] = [snapshot.paths(), [...Array(userCount(scenario)).keys()]];
  for (let n = 0; n < subcarrierCount(scenario); n++) {
    const H = sumOfPaths(paths, antennaCount(scenario), userIds, subcarrierOffsetHz(scenario, n));
    out.set(H, n * H.length);
  }
  return out;
}
