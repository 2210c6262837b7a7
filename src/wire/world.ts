// Worlds and events, to and from their messages.
import type { ChannelEvent, WorldState } from '../models/world.js';
import { plain } from './plain.js';
import { enumOf, pb } from './schema.js';

const sides = enumOf('cluster', 'cluster-vertical', 'user');

/** For each event, its field of the message, and the part of the event that this holds, if not all. */
const EVENTS: Record<ChannelEvent['type'], [field: NonNullable<pb.Event['kind']>, part?: string]> =
  {
    'cluster-born': ['clusterBorn', 'cluster'],
    'cluster-died': ['clusterDied', 'clusterId'],
    'scatterer-born': ['scattererBorn'],
    'scatterer-died': ['scattererDied'],
    'link-gained': ['linkGained', 'link'],
    'link-lost': ['linkLost'],
    'outage-began': ['outageBegan', 'userId'],
    'outage-ended': ['outageEnded', 'userId'],
  };

const TYPES = new Map(
  Object.entries(EVENTS).map(([type, [field, part]]) => [field, { type, part }]),
);

export function worldToWire(world: WorldState): pb.WorldState.$Properties {
  return world as unknown as pb.WorldState.$Properties;
}

export function worldFromWire(world: pb.WorldState): WorldState {
  return plain(world);
}

export function eventToWire(event: ChannelEvent): pb.Event.$Properties {
  const [field, part] = EVENTS[event.type];
  const whole = 'side' in event ? { ...event, side: sides.toWire(event.side) } : event;
  return { time: event.time, [field]: part ? event[part as never] : whole };
}

/** Leaves out events of kinds that this version does not know. */
export function eventsFromWire(events: pb.Event[]): ChannelEvent[] {
  return events.flatMap((message) => {
    if (!message.kind) return [];
    const { type, part } = TYPES.get(message.kind)!;
    const value = plain<{ side?: number }>(message[message.kind]);
    const event = Object.assign({ type, time: message.time }, part ? { [part]: value } : value);
    if (value.side === undefined) return event as ChannelEvent;
    const side = sides.fromWire(value.side);
    return side ? (Object.assign(event, { side }) as ChannelEvent) : [];
  });
}
