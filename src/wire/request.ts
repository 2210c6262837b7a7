import { enumOf } from './schema.js';

export const topics = enumOf('channel', 'sinr', 'events', 'world');

export type Topic = (typeof topics.names)[number];

/** The part of the stream that a client wants. */
export interface Selection {
  /** All four if left out. */
  readonly topics?: readonly Topic[];
  /** Only frames whose index is a multiple of this. Each brings the events since the last. */
  readonly every?: number;
  /** Only these users, in this order. */
  readonly users?: readonly number[];
  /** Also a world state with every Nth delivery, for fresh link weights. */
  readonly worldEvery?: number;
  /** The most frames that the server keeps waiting for this viewer. */
  readonly maxQueuedFrames?: number;
}

export const MAX_REQUEST_BYTES = 65_536;
export const MAX_WINDOW = 1024;

export type RefusalCode = 'invalid' | 'forbidden' | 'not-lockstep' | 'name-taken';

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
