// Frames with only the parts that someone takes.
import { connect, defer, filter, map, merge, type OperatorFunction, tap } from 'rxjs';
import { computeMetrics } from '../receiver/metrics.js';
import { antennaCount, subcarrierCount, userCount } from '../scenario/derived.js';
import type { CompactWorld } from '../models/double-scattering/world/compact.js';
import { asFunction } from './as-function.js';
import { evolveCompact } from './evolve.js';
import type { FrameJob } from './generate.js';
import { synthesizeCompact } from './synthesize.js';
import { EXTENT, type Extent, type PartialFrame } from './types.js';

function withoutChannel(world: CompactWorld): PartialFrame {
  const { scenario, index, time, userPositions, userGains } = world;
  return {
    index,
    time,
    antennas: antennaCount(scenario),
    users: userCount(scenario),
    subcarriers: subcarrierCount(scenario),
    clusters: world.members.clusters.length,
    events: world.events,
    ...(userPositions && { userPositions }),
    ...(userGains && { userGains }),
  };
}

/** Like `generate` without paths, but it stops where `extentOf` says for each frame. */
export function generatePartly(
  { scenario, condition }: FrameJob,
  extentOf: (index: number) => Extent,
): OperatorFunction<number, PartialFrame> {
  return (ticks$) =>
    defer(() => {
      // Each tick passes right through before the next one comes.
      let extent: Extent;
      return ticks$.pipe(
        tap((index) => (extent = extentOf(index))),
        evolveCompact(scenario),
        connect((worlds$) =>
          merge(
            worlds$.pipe(
              filter(() => extent === EXTENT.events),
              map(withoutChannel),
            ),
            worlds$.pipe(
              filter(() => extent > EXTENT.events),
              synthesizeCompact(),
              map((frame) =>
                extent === EXTENT.metrics
                  ? Object.assign(frame, computeMetrics(frame, { condition }))
                  : frame,
              ),
            ),
          ),
        ),
      );
    });
}

/** Makes single frames, at once and on the calling thread. */
export function frameMaker(job: FrameJob): (index: number, extent: Extent) => PartialFrame {
  let wanted: Extent;
  const make = asFunction(generatePartly(job, () => wanted));
  return (index, extent) => {
    wanted = extent;
    return make(index);
  };
}
