// What a client asked for, and how a frame is cut down to it.
import { distinct, InputError, wholeNumber } from '../../errors.js';
import type { ChannelEvent, WorldState } from '../../models/world.js';
import { perCombiner, selectColumns } from '../../receiver/types.js';
import { selectRows } from '../../signal/link/block.js';
import { linkSettings } from '../../signal/link/settings.js';
import type { LinkSettings } from '../../signal/link/types.js';
import { type Extent, EXTENT, type StreamInfo } from '../../stream/types.js';
import type { FrameView } from '../../wire/frame.js';
import { settingsFromWire } from '../../wire/link.js';
import { DEFAULT_TOPICS, MAX_WINDOW, type Topic, topics } from '../../wire/request.js';
import type { pb } from '../../wire/schema.js';

export interface Subscription {
  readonly topics: ReadonlySet<Topic>;
  readonly every: number;
  /** In the order asked for; undefined means all. */
  readonly users: ReadonlySet<number> | undefined;
  readonly subcarriers: readonly number[] | undefined;
  readonly window: number;
  readonly worldEvery: number;
  readonly maxQueuedFrames: number;
  readonly newest: boolean;
  readonly samplesOnly: boolean;
  readonly lockstepName: string | undefined;
  readonly link: LinkSettings | undefined;
}

export function checkName(what: string, name: string): string {
  if (name.length <= 64 && !/\p{C}/u.test(name)) return name;
  throw new InputError(`${what} may have up to 64 printable characters`);
}

function readLink(message: pb.LinkSettings | null, info: StreamInfo): LinkSettings {
  const options = message ? settingsFromWire(message) : {};
  if (message?.modulation && !options.modulation)
    throw new InputError(`modulation ${message.modulation} is not known to this server`);
  return linkSettings(options, info);
}

export function readSubscription(message: pb.Subscribe, info: StreamInfo): Subscription {
  const chosen = message.topics.map((value) => {
    const topic = topics.fromWire(value);
    if (!topic) throw new InputError(`topic ${value} is not known to this server`);
    return topic;
  });
  const wanted = new Set(chosen.length > 0 ? chosen : DEFAULT_TOPICS);
  const lockstepName = checkName('a lock-step name', message.lockstepName);
  if (lockstepName && message.newest)
    throw new InputError(
      'a lock-step client gets every frame, so it cannot ask for the newest only',
    );
  if (message.samplesOnly && !lockstepName)
    throw new InputError(
      'only a lock-step client can send samples, so a viewer cannot ask for samples only',
    );
  const listed = distinct('subcarrier', message.subcarriers, info.subcarriers);
  const subcarriers = listed && [...listed];
  const eventsKeepWorld = info.evolving && wanted.has('events');
  return {
    topics: wanted,
    every: message.every || 1,
    users: distinct('user', message.users, info.users),
    subcarriers,
    window:
      wholeNumber('the window', message.window, 0, MAX_WINDOW) || (lockstepName ? 1 : Infinity),
    worldEvery: eventsKeepWorld ? message.worldEvery || Infinity : 1,
    maxQueuedFrames: message.maxQueuedFrames || Infinity,
    newest: message.newest,
    samplesOnly: message.samplesOnly,
    lockstepName: lockstepName || undefined,
    link:
      message.link || wanted.has('link')
        ? readLink(message.link, { ...info, subcarriers: listed?.size ?? info.subcarriers })
        : undefined,
  };
}

/** How much of a frame must be made for it. A frame that was queued without H gets none. */
export function extentOf({ topics, link }: Subscription, keepsChannel = true): Extent {
  if (topics.has('sinr')) return EXTENT.metrics;
  return keepsChannel && (link || topics.has('channel')) ? EXTENT.channel : EXTENT.events;
}

/** Picks subcarriers from the first axis of one of the frame's arrays. */
export function subcarriersOf<T extends Float32Array | Float64Array>(
  values: T,
  frame: FrameView,
  { subcarriers }: Subscription,
): T {
  return selectRows(values, frame.subcarriers, values.length / frame.subcarriers, subcarriers);
}

export function selectFrame(frame: FrameView, subscription: Subscription): FrameView {
  const { topics, users, subcarriers } = subscription;
  const {
    index,
    time,
    antennas,
    clusters,
    H,
    sinr,
    se,
    rank,
    conditionNumber,
    userPositions,
    userGains,
  } = frame;
  const userIds = users && [...users];
  const events = topics.has('events') ? frame.events : [];
  const cut = <T extends Float32Array | Float64Array>(all: T, parts: number): T => {
    const values = subcarriersOf(all, frame, subscription);
    return userIds ? selectColumns(values, parts, frame.users, userIds) : values;
  };
  return {
    index,
    time,
    antennas,
    users: users?.size ?? frame.users,
    subcarriers: subcarriers?.length ?? frame.subcarriers,
    userIds,
    subcarrierIds: subcarriers,
    userPositions: userPositions && selectRows(userPositions, frame.users, 3, userIds),
    userGains: userGains && selectRows(userGains, frame.users, 1, userIds),
    clusters,
    events: users ? events.filter((event) => concerns(event, users)) : events,
    ...(H && topics.has('channel') && { H: cut(H, 2) }),
    ...(frame.estimate &&
      (topics.has('channel') || subscription.link) && { estimate: cut(frame.estimate, 2) }),
    ...(sinr &&
      topics.has('sinr') && {
        sinr: perCombiner((name) => cut(sinr[name], 1)),
        se,
        rank,
        conditionNumber,
      }),
  };
}

export function selectWorld(world: WorldState, { users }: Subscription): WorldState {
  if (!users) return world;
  return {
    ...world,
    users: [...users].map((user) => world.users[user]),
    links: world.links.filter(({ userId }) => users.has(userId)),
  };
}

function concerns(event: ChannelEvent, users: ReadonlySet<number>): boolean {
  if ('userId' in event) return users.has(event.userId);
  if ('link' in event) return users.has(event.link.userId);
  return !('side' in event) || event.side !== 'user' || users.has(event.ownerId);
}
