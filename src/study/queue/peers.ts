// The sweeps and workers on a Redis: a set of them, and for each a key that expires when it dies.
// Each sweep has a BullMQ queue, named by its id. Whoever finds a sweep dead removes that queue.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue, QueueOptions } from 'bullmq';
import type { Batch } from '../trials.js';
import type { Connection } from './redis.js';
import { TIMING } from './timing.js';

/** The braces put all keys in one slot of a cluster. */
const PREFIX = 'xlchan:{queue}';
const PEERS = `${PREFIX}:peers`;

export interface Peer {
  readonly role: 'sweep' | 'worker';
  readonly build: string;
  /** The peer's host and process. */
  readonly name: string;
  readonly id: string;
}

type LivingPeer = Peer & { readonly silentFor: number };

export function newPeer(role: Peer['role'], build: string): Peer {
  return { role, build, name: `${hostname()}:${process.pid}`, id: randomUUID() };
}

/** BullMQ's own checks run once, and would fail for good if Redis were away just then. */
export function queueOptions({ redis }: Connection): QueueOptions {
  return { connection: redis, prefix: PREFIX, skipVersionCheck: true, skipWaitingForReady: true };
}

/** A job's result is its batch's numbers in base64. */
export function openQueue(connection: Connection, { id }: Peer): Queue<Batch, string> {
  const options = { ...queueOptions(connection), skipMetasUpdate: true };
  return new connection.bullmq.Queue<Batch, string>(id, options).on('error', () => undefined);
}

async function removeKeys(connection: Connection, peer: Peer): Promise<void> {
  await connection.redis.del(`${PEERS}:${peer.id}`);
  if (peer.role === 'worker') return;
  const queue = openQueue(connection, peer);
  // A Redis that is out of memory allows the first two, but not `obliterate`.
  await Promise.all([queue.drain(), queue.clean(0, 0, 'completed')])
    .then(() => queue.obliterate({ force: true }))
    .finally(() => queue.close());
}

/** Says that `self` is alive, and gives the living peers of the other role. */
export async function heartbeat(connection: Connection, self: Peer): Promise<LivingPeer[]> {
  const { redis } = connection;
  // The dead go first, since their jobs may be what fills Redis.
  const living = await Promise.all(
    (await redis.smembers(PEERS)).map(async (entry) => {
      const peer = JSON.parse(entry) as Peer;
      const left = await redis.pttl(`${PEERS}:${peer.id}`);
      if (left >= 0) return { ...peer, silentFor: TIMING.life - left };
      await removeKeys(connection, peer)
        .then(() => redis.srem(PEERS, entry))
        .catch(() => undefined);
      return [];
    }),
  );
  await redis.set(`${PEERS}:${self.id}`, '', 'PX', TIMING.life);
  await redis.sadd(PEERS, JSON.stringify(self));
  return living.flat().filter(({ role }) => role !== self.role);
}

/** Tidies up as far as Redis answers in time. The entry in the set stays, so a peer does the rest. */
export async function leave(connection: Connection, self: Peer): Promise<void> {
  const removal = removeKeys(connection, self).catch(() => undefined);
  await Promise.race([removal, sleep(TIMING.leave, undefined, { ref: false })]);
  connection.redis.disconnect();
}
