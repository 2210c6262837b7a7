// One sweep's batches in Redis. The sweep keeps them too, so Redis may lose any key at any time.
//
// A hash has the text of each batch by its number, and later the text of its result. A sorted set
// has its state as a score: -1/number while it waits, the end of its lease while a worker has it,
// and infinity when it is done. Only `post` makes the keys, and it gives them an expiry.
import type { Redis } from 'ioredis';
import { LUA_NOW } from './redis.js';
import { TIMING } from './timing.js';

export type Entry = [number: number, text: string];

export interface Collected {
  readonly results: Entry[];
  /** The batches whose leases ran out. They wait again. */
  readonly lapsed: number[];
  /** How many batches remain, or -1 if the two keys disagree. */
  readonly count: number;
}

const PRELUDE = `${LUA_NOW}
  local texts, states = KEYS[1], KEYS[2]
  local function keep(life)
    redis.call('PEXPIRE', texts, life)
    redis.call('PEXPIRE', states, life)
  end`;

const POST = `
  for i = 2, #ARGV, 2 do
    redis.call('HSET', texts, ARGV[i], ARGV[i + 1])
    redis.call('ZADD', states, -1 / ARGV[i], ARGV[i])
  end
  keep(ARGV[1])`;

const COLLECT = `
  keep(ARGV[1])
  local results, lapsed = {}, {}
  for _, n in ipairs(redis.call('ZRANGEBYSCORE', states, '+inf', '+inf', 'LIMIT', 0, 64)) do
    local text = redis.call('HGET', texts, n)
    if text then
      table.insert(results, {tonumber(n), text})
      redis.call('HDEL', texts, n)
      redis.call('ZREM', states, n)
    end
  end
  if ARGV[2] == 'true' then
    for _, n in ipairs(redis.call('ZRANGEBYSCORE', states, 0, now)) do
      table.insert(lapsed, tonumber(n))
      redis.call('ZADD', states, -1 / n, n)
    end
  end
  local count = redis.call('ZCARD', states)
  return {results, lapsed, count == redis.call('HLEN', texts) and count or -1}`;

const TAKE = `
  local taken = {}
  for _, n in ipairs(redis.call('ZRANGEBYSCORE', states, '-inf', '(0', 'LIMIT', 0, ARGV[2])) do
    local text = redis.call('HGET', texts, n)
    if text then
      redis.call('ZADD', states, now + ARGV[1], n)
      table.insert(taken, {tonumber(n), text})
    end
  end
  return taken`;

// GT spares a batch that another worker has finished.
const RENEW = `
  for i = 2, #ARGV do redis.call('ZADD', states, 'XX', 'GT', now + ARGV[1], ARGV[i]) end`;

const GIVE_BACK = `
  for _, n in ipairs(ARGV) do
    if redis.call('ZSCORE', states, n) ~= 'inf' then redis.call('ZADD', states, 'XX', -1 / n, n) end
  end`;

const FINISH = `
  if redis.call('HEXISTS', texts, ARGV[1]) == 1 and redis.call('ZSCORE', states, ARGV[1]) then
    redis.call('HSET', texts, ARGV[1], ARGV[2])
    redis.call('ZADD', states, '+inf', ARGV[1])
  end`;

export class Board {
  private readonly keys: string[];

  constructor(
    private readonly redis: Redis,
    sweep: string,
  ) {
    this.keys = [`xlchan:${sweep}:texts`, `xlchan:${sweep}:states`];
  }

  /** Numbers begin at 1, and workers take the lowest first. */
  post(batches: readonly Entry[]): Promise<void> {
    return this.run(POST, TIMING.life, ...batches.flat());
  }

  /** Removes some results, and puts off the keys' expiry. */
  async collect(endLeases: boolean): Promise<Collected> {
    const [results, lapsed, count] = await this.run<[Entry[], number[], number]>(
      COLLECT,
      TIMING.life,
      `${endLeases}`,
    );
    return { results, lapsed, count };
  }

  clear(): Promise<unknown> {
    return this.redis.del(...this.keys);
  }

  take(most: number): Promise<Entry[]> {
    return this.run(TAKE, TIMING.lease, most);
  }

  renew(numbers: Iterable<number>): Promise<void> {
    return this.run(RENEW, TIMING.lease, ...numbers);
  }

  giveBack(numbers: Iterable<number>): Promise<void> {
    return this.run(GIVE_BACK, ...numbers);
  }

  finish(...result: Entry): Promise<void> {
    return this.run(FINISH, ...result);
  }

  private run<Reply>(script: string, ...args: (string | number)[]): Promise<Reply> {
    return this.redis.eval(PRELUDE + script, 2, ...this.keys, ...args) as Promise<Reply>;
  }
}

/** What a worker sends back: the batch's numbers in base64, or why it failed. */
export type Result = { readonly values: string } | { readonly failure: string };
