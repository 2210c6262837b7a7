// The connection to Redis, and its failures in words.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { messageOf } from '../../errors.js';
import { readAddress } from './address.js';
import { TIMING } from './timing.js';

export interface Connection {
  /** While it is not connected, its commands fail at once. */
  readonly redis: Redis;
  /** The address without its password. */
  readonly name: string;
  /** Leaves out a line that it gave a short while ago. */
  readonly warn: (line: string) => void;
}

const REFUSALS: [RegExp, string][] = [
  [/\bOOM\b/, 'it is out of memory; free some, or raise its maxmemory'],
  [/\bREADONLY\b/, 'it is a read-only replica; use the address of its primary'],
  [/\bMISCONF\b/, "it cannot save to its disk; mend that, or start it with --save ''"],
  [/\bNOAUTH\b/, 'it wants a password, as in redis://:PASSWORD@HOST:PORT'],
];

/** Redis answered, but with an error. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && error.name === 'ReplyError';
}

export function isOutOfMemory(error: unknown): boolean {
  return REFUSALS[0][0].test(messageOf(error));
}

export function reasonOf(error: unknown): string {
  if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') return 'nothing is listening there';
  // Redis quotes the arguments of a command that it does not know, and one may be the password.
  const text = messageOf(error).replace(/(, with args| script: ).*/s, '');
  return REFUSALS.find(([pattern]) => pattern.test(text))?.[1] ?? text.trim();
}

function withoutRepeats(warn: (line: string) => void): (line: string) => void {
  const given = new Map<string, number>();
  return (line) => {
    const now = performance.now();
    for (const [old, time] of given) if (now - time > TIMING.repeat) given.delete(old);
    if (given.has(line)) return;
    given.set(line, now);
    warn(line);
  };
}

export async function connectRedis(
  address: string,
  log: (line: string) => void,
  signal?: AbortSignal,
): Promise<Connection> {
  const { name, url, options, doubt } = readAddress(address);
  // In a bundle, a CommonJS package has only its default export.
  const { default: ioredis } = await import('ioredis').catch((cause: unknown) => {
    throw new Error('a queue needs ioredis, one of the optional packages; install it with npm', {
      cause,
    });
  });
  signal?.throwIfAborted();
  let demoted = false;
  const redis = new ioredis.Redis(url, {
    ...options,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    socketTimeout: TIMING.answer,
    disconnectTimeout: 0,
    retryStrategy: () => TIMING.beat,
    // After a failover, the host's name may lead to the new primary.
    reconnectOnError: ({ message }) => (demoted = /\bREADONLY\b/.test(message)),
  });
  redis.on('error', () => undefined);
  let giveUp = (): void => undefined;
  const failure = await new Promise<unknown>((resolve) => {
    giveUp = () => resolve(options.tls ? 'no answer; does it use TLS?' : 'no answer');
    redis.once('ready', () => resolve(undefined)).once('error', resolve);
    redis.once('close', () => resolve('it closed the connection; for TLS, use rediss://'));
    signal?.addEventListener('abort', giveUp);
    setTimeout(giveUp, TIMING.connect).unref();
  });
  signal?.removeEventListener('abort', giveUp);
  if (failure) {
    redis.disconnect();
    signal?.throwIfAborted();
    const why = reasonOf(failure);
    let advice = /WRONGPASS|NOAUTH/.test(messageOf(failure)) ? doubt : undefined;
    if (/self.signed|unable to (verify|get)/.test(why))
      advice = "set NODE_EXTRA_CA_CERTS to the file of its authority's certificate";
    if (!options.tls && /ECONNRESET/.test(why)) advice = 'for TLS, use rediss://';
    // It has no cause, since that may hold the password.
    throw new Error(`cannot reach Redis at ${name}: ${why}${advice ? ` (${advice})` : ''}`);
  }

  const warn = withoutRepeats(log);
  let lost = false;
  redis.on('reconnecting', () => {
    lost = !demoted;
    demoted = false;
    if (lost) warn(`lost Redis at ${name}; waiting for it to return`);
  });
  redis.on('ready', () => {
    if (lost) warn(`Redis at ${name} is back`);
  });
  redis.on('error', (error) => {
    if (isRefusal(error) || /cert/i.test(error.message))
      warn(`cannot reach Redis at ${name}: ${reasonOf(error)}`);
  });
  return { redis, name, warn };
}

/** Reports a command's failure, and waits until another try is worth while. */
export async function bearWith(
  { redis, name, warn }: Connection,
  error: unknown,
  signal: AbortSignal,
): Promise<void> {
  if (signal.aborted) return;
  // The loss of the connection has been reported already.
  if (isRefusal(error) || redis.status === 'ready')
    warn(`Redis at ${name} refuses the queue: ${reasonOf(error)}`);
  await pause(TIMING.beat, signal);
}

export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => undefined);
}

/** Tidies up as far as Redis answers in time, and lets go of it. What is left expires. */
export async function leave({ redis }: Connection, tidying: Promise<unknown>[]): Promise<void> {
  await Promise.race([Promise.allSettled(tidying), sleep(TIMING.leave, undefined, { ref: false })]);
  redis.disconnect();
}

/** Begins a script. It uses Redis's clock, since those of the machines may differ. */
export const LUA_NOW = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)`;
