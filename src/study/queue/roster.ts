// Who is on the queue: a sorted set of sweeps and one of workers, each scored by when it lapses.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import type { Redis } from 'ioredis';
import { LUA_NOW } from './redis.js';
import { TIMING } from './timing.js';

export interface Peer {
  readonly build: string;
  /** Its host and process. */
  readonly name: string;
  readonly id: string;
  /** It has given a sign of life since it was first seen, so it is not what a killed process left. */
  readonly lively: boolean;
}

const BEAT = `${LUA_NOW}
  redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
  redis.call('PEXPIRE', KEYS[1], ARGV[2])
  redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)
  return redis.call('ZRANGEBYSCORE', KEYS[2], now, '+inf', 'WITHSCORES')`;

export class Roster {
  readonly id = randomUUID();
  private readonly keys: [own: string, others: string];
  private readonly entry: string;
  private readonly seen = new Map<string, { first: string; last: string; missedAt?: number }>();
  private beatAt = -Infinity;

  constructor(
    private readonly redis: Redis,
    role: 'sweeps' | 'workers',
    build: string,
  ) {
    this.keys = [`xlchan:${role}`, `xlchan:${role === 'sweeps' ? 'workers' : 'sweeps'}`];
    this.entry = `${build} ${hostname()}:${process.pid} ${this.id}`;
  }

  get due(): boolean {
    return performance.now() - this.beatAt >= TIMING.beat;
  }

  /** Says that this process is there, and gives those who have the other role. */
  async beat(): Promise<Peer[]> {
    const reply = (await this.redis.eval(
      BEAT,
      2,
      ...this.keys,
      this.entry,
      TIMING.life,
    )) as string[];
    const now = (this.beatAt = performance.now());
    for (const peer of this.seen.values()) peer.missedAt ??= now;
    for (let i = 0; i < reply.length; i += 2) {
      const [entry, last] = [reply[i], reply[i + 1]];
      this.seen.set(entry, { first: this.seen.get(entry)?.first ?? last, last });
    }
    for (const [entry, { missedAt = now }] of this.seen)
      if (now - missedAt >= TIMING.grace) this.seen.delete(entry);
    return [...this.seen].map(([entry, { first, last }]) => {
      const [build, name, id] = entry.split(' ');
      return { build, name, id, lively: first !== last };
    });
  }

  depart(): Promise<unknown> {
    return this.redis.zrem(this.keys[0], this.entry);
  }
}
