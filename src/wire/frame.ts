import type { Path } from '../models/paths.js';
import { type Metrics, perCombiner } from '../receiver/types.js';
import type { LinkBlock } from '../signal/link/types.js';
import type { ChannelEvent, Placement, WorldState } from '../models/world.js';
import { bytesOf, floatsOf } from './bytes.js';
import { blockFromWire, blockToWire } from './link.js';
import { pathsFromWire, pathsToWire } from './paths.js';
import type { pb } from './schema.js';
import { eventsFromWire, eventToWire, worldFromWire, worldToWire } from './world.js';

/** The parts of a frame that one client asked for. */
export interface FrameView extends Partial<Metrics>, Placement {
  readonly index: number;
  readonly time: number;
  readonly antennas: number;
  /** How many users this frame holds. */
  readonly users: number;
  readonly subcarriers: number;
  /** Which users and subcarriers those are, if they were chosen. */
  readonly userIds?: readonly number[];
  readonly subcarrierIds?: readonly number[];
  /** Complex64, subcarriers × antennas × users: (m, k) has its real part at 2·(m·users + k). */
  readonly H?: Float32Array;
  /** Under `csi`, with the channel or the link topic: what the receivers take H to be, laid out like it. */
  readonly estimate?: Float32Array;
  /** With the paths topic: the paths whose sum is H, in the order of this frame's users. */
  readonly paths?: readonly Path[];
  /** How many clusters are alive. */
  readonly clusters: number;
  readonly events: readonly ChannelEvent[];
}

/** A frame as one client receives it. */
export interface DeliveredFrame extends FrameView {
  /** Counts this client's deliveries from 1. */
  readonly sequence: number;
  /** Frames lost just before this one because the client was slow. */
  readonly dropped: number;
  /** Events are missing before this frame, so a world state kept from earlier is stale. */
  readonly discontinuity: boolean;
  /** The state at this frame, of which its events are already part. */
  readonly world?: WorldState;
  /** Samples through this frame's H, with the link topic. */
  readonly link?: LinkBlock;
}

export function frameToWire(frame: FrameView): pb.Frame.$Properties {
  const { H, sinr, se, rank, conditionNumber } = frame;
  return {
    index: frame.index,
    time: frame.time,
    antennas: frame.antennas,
    users: frame.users,
    subcarriers: frame.subcarriers,
    userIds: frame.userIds as number[] | undefined,
    subcarrierIds: frame.subcarrierIds as number[] | undefined,
    userPositions: frame.userPositions as number[] | undefined,
    userGains: frame.userGains as number[] | undefined,
    channel: H && bytesOf(H),
    estimate: frame.estimate && bytesOf(frame.estimate),
    paths: frame.paths && pathsToWire(frame.paths),
    metrics: sinr &&
      se && {
        ...perCombiner((name) => ({ sinr: sinr[name] as unknown as number[], se: se[name] })),
        rank,
        conditionNumber,
      },
    events: frame.events.map(eventToWire),
    clusters: frame.clusters,
  };
}

/** Without its paths, which `pathsFromWire` gives to whoever wants them. */
export function frameFromWire(frame: pb.Frame): FrameView {
  const { time, antennas, users, subcarriers, userIds, channel, metrics, clusters } = frame;
  const { subcarrierIds, userPositions, userGains } = frame;
  return {
    index: Number(frame.index),
    time,
    antennas,
    users,
    subcarriers,
    ...(userIds.length > 0 && { userIds }),
    ...(subcarrierIds.length > 0 && { subcarrierIds }),
    ...(userPositions.length > 0 && { userPositions: new Float64Array(userPositions) }),
    ...(userGains.length > 0 && { userGains: new Float64Array(userGains) }),
    ...(channel.length > 0 && { H: floatsOf(channel) }),
    ...(frame.estimate.length > 0 && { estimate: floatsOf(frame.estimate) }),
    clusters,
    events: eventsFromWire(frame.events),
    ...(metrics && {
      sinr: perCombiner((name) => new Float64Array(metrics[name].sinr)),
      se: perCombiner((name) => metrics[name].se),
      rank: metrics.rank,
      ...(metrics.conditionNumber !== null && { conditionNumber: metrics.conditionNumber }),
    }),
  };
}

export function deliveryToWire(frame: DeliveredFrame): pb.Delivery.$Properties {
  const { sequence, dropped, discontinuity, world, link } = frame;
  return {
    sequence,
    frame: frameToWire(frame),
    dropped,
    discontinuity,
    world: world && worldToWire(world),
    link: link && blockToWire(link, frame),
  };
}

export function deliveryFromWire(delivery: pb.Delivery): DeliveredFrame {
  return Object.assign(frameFromWire(delivery.frame), {
    sequence: Number(delivery.sequence),
    dropped: Number(delivery.dropped),
    discontinuity: delivery.discontinuity,
    ...(delivery.frame.paths && { paths: pathsFromWire(delivery.frame.paths) }),
    ...(delivery.world && { world: worldFromWire(delivery.world) }),
    ...(delivery.link && { link: blockFromWire(delivery.link) }),
  });
}
