// The second step of the pipeline: H, its estimate and its paths.
import { defer, map, type OperatorFunction } from 'rxjs';
import { snapshotsOfWorlds } from '../models/double-scattering/model.js';
import { channelOf } from '../models/model.js';
import type { World } from '../models/world.js';
import { estimateOf } from '../receiver/channel-estimate.js';
import { antennaCount, noiseVarianceAt, subcarrierCount, userCount } from '../scenario/derived.js';
import { pooledArray } from './buffer-pool.js';
import type { Moment } from './evolve.js';
import { type ChannelFrame, EXTENT, type PathFrame } from './types.js';

/** It has no H if its tick needs only the events. */
export function frameOf(moment: Moment, paths = false): ChannelFrame {
  const { scenario, index, time, extent, snapshot } = moment;
  const { clusters = 0, events = [], userPositions, userGains } = snapshot;
  const [subcarriers, antennas, users] = [
    subcarrierCount(scenario),
    antennaCount(scenario),
    userCount(scenario),
  ];
  const length = 2 * subcarriers * antennas * users;
  const H = extent > EXTENT.events ? channelOf(scenario, snapshot, pooledArray(length)) : undefined;
  const frame = {
    index,
    time,
    antennas,
    users,
    subcarriers,
    H: H!,
    noiseVariance: noiseVarianceAt(scenario.snrDb),
    pilotFraction: scenario.pilotFraction,
    clusters,
    events,
  };
  return Object.assign(
    frame,
    userPositions && { userPositions },
    userGains && { userGains },
    H && scenario.csi && { estimate: estimateOf(scenario, time, H, snapshot) },
    extent < EXTENT.metrics ? { extent } : paths && { paths: snapshot.paths() },
  );
}

/** Applies `make` to the worlds that `evolve` gave, and that the subscriber may have changed. */
function fromWorlds<T>(make: (moment: Moment) => T): OperatorFunction<World, T> {
  return (worlds$) =>
    defer(() => {
      const snapshotOf = snapshotsOfWorlds();
      return worlds$.pipe(
        map((world) => {
          const { scenario, index, time } = world;
          return make({
            scenario,
            index,
            time,
            extent: EXTENT.metrics,
            snapshot: snapshotOf(world),
          });
        }),
      );
    });
}

/** Turns worlds from `evolve` into channel matrices. */
export function synthesize(): OperatorFunction<World, ChannelFrame> {
  return fromWorlds(frameOf);
}

/** Turns worlds from `evolve` into path gains and delays. It makes no H. */
export function synthesizePaths(): OperatorFunction<World, PathFrame> {
  return fromWorlds(({ index, time, snapshot }) => ({ index, time, paths: snapshot.paths() }));
}
