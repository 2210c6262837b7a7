// What a sweep and its workers share: the connection, the queue's name, and who is there.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { InputError, messageOf } from '../../errors.js';
import { version } from '../../version.js';

/** Each version has a queue of its own, so no batch can reach a worker of another. */
export const QUEUE = `xlchan-${version}`;

const CONNECT_MS = 3000;
const BEAT_MS = 1000;
/** One who has been silent for this long counts as gone. */
export const SILENCE_MS = 5000;

export interface Connection {
  readonly bullmq: typeof import('bullmq');
  readonly redis: Redis;
  /** The address without its password. */
  readonly name: string;
}

export async function connectRedis(
  address: string,
  warn: (line: string) => void,
): Promise<Connection> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname)) {
    throw new InputError('the queue must be a URL such as redis://127.0.0.1:6379');
  }
  const name = `${url.protocol}//${url.host}`;
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch(
    (cause: unknown) => {
      throw new Error(
        'a queue needs the optional packages bullmq and ioredis; install them with npm',
        { cause },
      );
    },
  );
  const redis = new Redis(address, { maxRetriesPerRequest: null, retryStrategy: () => BEAT_MS });
  redis.on('error', () => undefined);
  try {
    await new Promise((resolve, reject) => {
      redis.once('ready', resolve).once('error', reject);
      setTimeout(() => reject(new Error('no answer')), CONNECT_MS).unref();
    });
  } catch (cause) {
    redis.disconnect();
    const why =
      (cause as NodeJS.ErrnoException).code === 'ECONNREFUSED'
        ? 'nothing is listening there'
        : messageOf(cause);
    throw new Error(`cannot reach Redis at ${name}: ${why}`, { cause });
  }
  let up = true;
  redis.on('ready', () => (up = true));
  redis.on('reconnecting', () => {
    if (up) warn(`lost Redis at ${name}; waiting for it to return`);
    up = false;
  });
  return { bullmq, redis, name };
}

/** Tidies up as far as Redis answers in time, and lets go of it. */
export async function leave({ redis }: Connection, tidy: () => Promise<unknown>): Promise<void> {
  await Promise.race([tidy().catch(() => undefined), sleep(CONNECT_MS, undefined, { ref: false })]);
  redis.disconnect();
}

export interface Peer {
  readonly version: string;
  readonly name: string;
}

/** Says every second that this process is there, and tells `onPeers` who has the other role. */
export function attend(
  { redis }: Connection,
  role: 'sweeps' | 'workers',
  onPeers: (peers: Peer[]) => void,
): () => Promise<unknown> {
  const [own, others] = [`xlchan:${role}`, `xlchan:${role === 'sweeps' ? 'workers' : 'sweeps'}`];
  const self = `${version} ${hostname()}:${process.pid} ${randomUUID()}`;
  const left = new AbortController();
  const beat = async (): Promise<void> => {
    // Redis's clock, since those of the machines may differ.
    const now = 1000 * Number((await redis.time())[0]);
    if (left.signal.aborted) return;
    await redis.zadd(own, now + SILENCE_MS, self);
    await redis.zremrangebyscore(others, '-inf', now);
    const peers = (await redis.zrangebyscore(others, now, '+inf')).map((peer) => peer.split(' '));
    if (!left.signal.aborted) onPeers(peers.map(([version, name]) => ({ version, name })));
  };
  void (async () => {
    while (!left.signal.aborted) {
      await beat().catch(() => undefined);
      await sleep(BEAT_MS, undefined, { signal: left.signal }).catch(() => undefined);
    }
  })();
  return () => {
    left.abort();
    return redis.zrem(own, self);
  };
}
