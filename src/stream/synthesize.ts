import { defer, map, type OperatorFunction } from 'rxjs';
import { Synthesizer } from '../model/synthesizer.js';
import type { World } from '../model/types.js';
import { antennaCount, noiseVarianceAt } from '../scenario/derived.js';
import { copyOf } from './spares.js';
import type { ChannelFrame } from './types.js';

/** Turns worlds from `evolve` into channel matrices. */
export function synthesize(): OperatorFunction<World, ChannelFrame> {
  return (worlds$) =>
    defer(() => {
      let synthesizer: Synthesizer | undefined;
      return worlds$.pipe(
        map((world) => {
          const { scenario } = world;
          if (synthesizer?.scenario !== scenario) synthesizer = new Synthesizer(scenario);
          return {
            index: world.index,
            time: world.time,
            antennas: antennaCount(scenario),
            users: scenario.users.count,
            subcarriers: 1,
            H: copyOf(synthesizer.channel(world)),
            noiseVariance: noiseVarianceAt(scenario.snrDb),
            pilotFraction: scenario.pilotFraction,
            clusters: world.clusters.length,
            events: world.events,
          };
        }),
      );
    });
}
