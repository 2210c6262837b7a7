import { LIMITS } from '../scenario/limits.js';
import type { LinkOptions } from '../signal/link/types.js';
import { enumOf } from './schema.js';

export const topics = enumOf('channel', 'sinr', 'events', 'world', 'link', 'scores', 'paths');

export type Topic = (typeof topics.names)[number];

export const DEFAULT_TOPICS: readonly Topic[] = ['channel', 'sinr', 'events', 'world'];

/** The part of the stream that a client wants. */
export interface Selection {
  /** If left out: `channel`, `sinr`, `events` and `world`. */
  readonly topics?: readonly Topic[];
  /** Adds the link topic, with these settings. */
  readonly link?: LinkOptions;
  /** Only frames whose index is a multiple of this. Each brings the events since the last. */
  readonly every?: number;
  /** Only these users, in this order. */
  readonly users?: readonly number[];
  /** Only these subcarriers, in this order. */
  readonly subcarriers?: readonly number[];
  /** Also a world state with every Nth delivery, for fresh link weights. */
  readonly worldEvery?: number;
  /** The most frames that the server keeps waiting for this viewer. */
  readonly maxQueuedFrames?: number;
  /** Pass over the frames that this viewer has no time for, but keep their events. */
  readonly newest?: boolean;
  /** In lock-step: get no frames, and only call `propagate`. The server then has less to compute. */
  readonly samplesOnly?: boolean;
}

export const MAX_REQUEST_BYTES = 2 ** 23;
export const MAX_WINDOW = 1024;

/** The longest waveform that one request may send. */
export function maxSamples(subcarriers: number, antennas: number, users: number): number {
  const most = Math.min(LIMITS.sentSamples / users, LIMITS.receivedSamples / antennas);
  return Math.max(1, Math.floor(most / subcarriers));
}

export type RefusalCode = 'invalid' | 'forbidden' | 'not-lockstep' | 'name-taken' | 'moved';

/** The server declined a request. The connection stays usable. */
export class RefusalError extends Error {
  override readonly name = 'RefusalError';

  constructor(
    readonly code: RefusalCode,
    message: string,
  ) {
    super(message);
  }
}

/** WebSocket close codes (RFC 6455, section 7.4). */
export const CLOSE = {
  normal: 1000,
  goingAway: 1001,
  unsupportedData: 1003,
  noCode: 1005,
  invalidData: 1007,
  policy: 1008,
  tooBig: 1009,
  serverError: 1011,
  /** Ours: a lock-step client leaves without giving up its place. */
  keepPlace: 4000,
} as const;
