import { defer, map, type OperatorFunction, pipe } from 'rxjs';
import { Synthesizer } from '../models/double-scattering/channel/synthesizer.js';
import { channelEstimator } from '../receiver/channel-estimate.js';
import { antennaCount, noiseVarianceAt, subcarrierCount, userCount } from '../scenario/derived.js';
import type { CompactWorld } from '../models/double-scattering/world/compact.js';
import { compactWorld } from '../models/double-scattering/world/plain-view.js';
import type { World } from '../models/world.js';
import { pooledArray } from './buffer-pool.js';
import type { ChannelFrame } from './types.js';

/** Turns worlds from `evolve` into channel matrices. */
export function synthesize(): OperatorFunction<World, ChannelFrame> {
  return pipe(map(compactWorld), synthesizeCompact());
}

export function synthesizeCompact(): OperatorFunction<CompactWorld, ChannelFrame> {
  return (worlds$) =>
    defer(() => {
      let synthesizer: Synthesizer | undefined;
      let estimate: ReturnType<typeof channelEstimator> | undefined;
      return worlds$.pipe(
        map((world) => {
          const { scenario, userPositions, userGains } = world;
          if (synthesizer?.scenario !== scenario) {
            synthesizer = new Synthesizer(scenario);
            estimate = scenario.csi && channelEstimator(scenario);
          }
          const [subcarriers, antennas, users] = [
            subcarrierCount(scenario),
            antennaCount(scenario),
            userCount(scenario),
          ];
          const H = pooledArray(2 * subcarriers * antennas * users);
          synthesizer.channel(world, H);
          const frame = {
            index: world.index,
            time: world.time,
            antennas,
            users,
            subcarriers,
            H,
            noiseVariance: noiseVarianceAt(scenario.snrDb),
            pilotFraction: scenario.pilotFraction,
            clusters: world.members.clusters.length,
            events: world.events,
          };
          return Object.assign(
            frame,
            userPositions && { userPositions },
            userGains && { userGains },
            estimate && { estimate: estimate(world, H) },
          );
        }),
      );
    });
}
