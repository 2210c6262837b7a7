import { plain } from './plain.js';
import { enumOf, type pb } from './schema.js';

const paces = enumOf('realtime', 'fast', 'lockstep');

export const PACES = paces.names;

export type Pace = (typeof PACES)[number];

export interface LockstepClient {
  readonly name: string;
  /** False while its place is kept after a lost connection. */
  readonly connected: boolean;
  /** It has no credit left, so the timeline is waiting for it. */
  readonly awaited: boolean;
}

/** The state of a server's one timeline. */
export interface Status {
  readonly pace: Pace;
  readonly paused: boolean;
  readonly speed: number;
  readonly nextIndex: number;
  /** How late the next frame is by the clock, at realtime pace. */
  readonly lagSeconds: number;
  readonly behind: boolean;
  readonly framesPerSecond: number;
  readonly clients: number;
  readonly lockstepClients: readonly LockstepClient[];
  /** How many more lock-step clients must join before the timeline moves. */
  readonly missingClients: number;
  /** The last frame has been made. */
  readonly ended: boolean;
  /** The frames that a seek can reach. Only a replay has a last one. */
  readonly firstIndex: number;
  readonly lastIndex?: number;
  /** How many frames slow viewers have lost, in all. */
  readonly droppedFrames: number;
  /** True if only lock-step clients may pause, resume, step, seek or set the speed. */
  readonly readOnlyViewers?: boolean;
}

export function statusToWire(status: Status): pb.Status.$Properties {
  return {
    ...status,
    pace: paces.toWire(status.pace),
    lockstepClients: [...status.lockstepClients],
  };
}

export function statusFromWire(status: pb.Status): Status {
  return { ...plain<Status>(status), pace: paces.fromWire(status.pace) ?? 'realtime' };
}

/** Whom a lock-step timeline is waiting for, in words; undefined if nobody. */
export function describeWait({ missingClients, lockstepClients }: Status): string | undefined {
  if (missingClients > 0) {
    const more = lockstepClients.length > 0 ? ' more' : '';
    return `waiting for ${missingClients}${more} lock-step client${missingClients === 1 ? '' : 's'}`;
  }
  const names = lockstepClients
    .filter(({ awaited }) => awaited)
    .map(({ name, connected }) => JSON.stringify(name) + (connected ? '' : ' (disconnected)'));
  return names.length > 0 ? `waiting for ${names.join(', ')}` : undefined;
}
