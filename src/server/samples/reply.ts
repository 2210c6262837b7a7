import type { pb } from '../../wire/schema.js';
import { WorkShare } from './scheduler.js';

export type ReplyData = Pick<pb.Reply.$Properties, 'y' | 'score' | 'propagated' | 'paths'>;

/** Makes what a reply carries beyond the status, once the socket has room for it. */
export interface ReplyMaker {
  (work: WorkShare): ReplyData | Promise<ReplyData>;
  /** About how much that will be, if it may be much. */
  bytes?: number;
  /** For a reply that has to wait: calls `send` when its time has come. */
  whenDue?: (send: () => void) => void;
}
