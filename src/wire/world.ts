// The model's entities have the field names of their messages, so they encode as they are. Decoding
// makes plain objects, and turns protobufjs's Long, which the generated types hide, into numbers.
import type { ChannelEvent, Cluster, Link, Scatterer, WorldState } from '../models/world.js';
import { enumOf, type pb } from './schema.js';

const sides = enumOf('cluster', 'cluster-vertical', 'user');

export function worldToWire(world: WorldState): pb.WorldState.$Properties {
  return world as unknown as pb.WorldState.$Properties;
}

export function worldFromWire(world: pb.WorldState): WorldState {
  return {
    index: Number(world.index),
    time: world.time,
    clusters: world.clusters.map(clusterFromWire),
    users: world.users.map(({ id, scatterers }) => ({
      id,
      scatterers: scatterers.map(scattererFromWire),
    })),
    links: world.links.map(linkFromWire),
  };
}

function clusterFromWire(cluster: pb.Cluster): Cluster {
  const { bornAt, diesAt, slope, azimuthDeg, elevationDeg, spreadDeg, footprint } = cluster;
  const { firstColumn, columns, firstRow, rows } = cluster.region;
  return {
    id: Number(cluster.id),
    bornAt,
    diesAt,
    region: { firstColumn, columns, firstRow, rows },
    slope,
    azimuthDeg,
    elevationDeg,
    spreadDeg,
    rangeM: cluster.rangeM ?? undefined,
    delaySeconds: cluster.delaySeconds ?? undefined,
    subPathDelaysSeconds:
      cluster.subPathDelaysSeconds.length > 0 ? cluster.subPathDelaysSeconds : undefined,
    footprint: footprint
      ? { xM: footprint.xM, yM: footprint.yM, radiusM: footprint.radiusM }
      : undefined,
    shadowingDb: cluster.shadowingDb ?? undefined,
    xprDb: cluster.xprDb ?? undefined,
    positionM: cluster.positionM.length > 0 ? cluster.positionM : undefined,
    scatterers: cluster.scatterers.map(scattererFromWire),
    verticalScatterers: cluster.verticalScatterers.map(scattererFromWire),
  };
}

function scattererFromWire(scatterer: pb.Scatterer): Scatterer {
  const { id, bornAt, diesAt, dopplerHz, angleDeg, subPath, elevationDeg, positionM } = scatterer;
  return Object.assign(
    { id: Number(id), bornAt, diesAt, dopplerHz },
    angleDeg !== null && { angleDeg },
    subPath !== null && { subPath },
    elevationDeg !== null && { elevationDeg },
    positionM.length > 0 && { positionM },
  );
}

function linkFromWire({ userId, clusterId, azimuthDeg, elevationDeg, weight }: pb.Link): Link {
  return { userId, clusterId: Number(clusterId), azimuthDeg, elevationDeg, weight };
}

export function eventToWire(event: ChannelEvent): pb.Event.$Properties {
  const { time } = event;
  switch (event.type) {
    case 'cluster-born':
      return { time, clusterBorn: event.cluster as unknown as pb.Cluster.$Properties };
    case 'cluster-died':
      return { time, clusterDied: event.clusterId };
    case 'scatterer-born':
      return {
        time,
        scattererBorn: { ...event, side: sides.toWire(event.side) } as pb.ScattererBorn.$Properties,
      };
    case 'scatterer-died':
      return { time, scattererDied: { ...event, side: sides.toWire(event.side) } };
    case 'link-gained':
      return { time, linkGained: event.link };
    case 'link-lost':
      return { time, linkLost: event };
    case 'outage-began':
      return { time, outageBegan: event.userId };
    case 'outage-ended':
      return { time, outageEnded: event.userId };
  }
}

/** Leaves out events of kinds that this version does not know. */
export function eventsFromWire(events: pb.Event[]): ChannelEvent[] {
  return events.map(eventFromWire).filter((event) => event !== undefined);
}

function eventFromWire(event: pb.Event): ChannelEvent | undefined {
  const { time, clusterBorn, clusterDied, linkGained, linkLost, outageBegan, outageEnded } = event;
  const { scattererBorn: born, scattererDied: died } = event;
  const side = sides.fromWire((born ?? died)?.side);
  if (born && side) {
    const scatterer = scattererFromWire(born.scatterer);
    return { type: 'scatterer-born', time, side, ownerId: Number(born.ownerId), scatterer };
  }
  if (died && side) {
    const scattererId = Number(died.scattererId);
    return { type: 'scatterer-died', time, side, ownerId: Number(died.ownerId), scattererId };
  }
  if (clusterBorn) return { type: 'cluster-born', time, cluster: clusterFromWire(clusterBorn) };
  if (clusterDied !== null) return { type: 'cluster-died', time, clusterId: Number(clusterDied) };
  if (linkGained) return { type: 'link-gained', time, link: linkFromWire(linkGained) };
  if (linkLost) {
    return {
      type: 'link-lost',
      time,
      userId: linkLost.userId,
      clusterId: Number(linkLost.clusterId),
    };
  }
  if (outageBegan !== null) return { type: 'outage-began', time, userId: outageBegan };
  if (outageEnded !== null) return { type: 'outage-ended', time, userId: outageEnded };
  return undefined;
}
