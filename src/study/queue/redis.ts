// The connection to Redis, and its failures in words.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { messageOf } from '../../errors.js';
import { readAddress } from './address.js';
import { TIMING } from './timing.js';

export interface Connection {
  readonly bullmq: typeof import('bullmq');
  readonly redis: Redis;
  /** The address without its password. */
  readonly name: string;
  /** Leaves out a line that it gave a short while ago. */
  readonly warn: (line: string) => void;
  /** Warns of a command's failure, unless that is a redirection or the loss of the connection. */
  readonly report: (error: unknown) => void;
}

const REASONS: [RegExp, string][] = [
  [/\bECONNREFUSED\b/, 'nothing is listening there'],
  [/\bOOM\b/, 'it is out of memory; free some, or raise its maxmemory'],
  [/\bREADONLY\b/, 'it is a read-only replica; use the address of its primary'],
  [/\bMISCONF\b/, "it cannot save to its disk; mend that, or start it with --save ''"],
  [/\bNOAUTH\b/, 'it wants a password, as in redis://:PASSWORD@HOST:PORT'],
];
const MOVED = /^MOVED \d+ (.*):(\d+)$/;

/** Whether Redis answered, but with an error. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && error.name === 'ReplyError';
}

export function reasonOf(error: unknown): string {
  // Redis quotes the arguments of a command that it does not know, and one may be the password.
  const text = messageOf(error).replace(/(, with args| script: ).*/s, '');
  // The failure to reach a host with several addresses has a code and no message.
  const { code } = error as NodeJS.ErrnoException;
  return REASONS.find(([pattern]) => pattern.test(code ?? text))?.[1] ?? text.trim();
}

export async function causeOfLoss({ redis }: Connection): Promise<string> {
  const info = await redis.info().catch(() => '');
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1];
  return /^evicted_keys:[1-9]/m.test(info) && policy !== 'noeviction'
    ? `it is short of memory and evicts keys (${policy}); free some, or raise its maxmemory`
    : 'it was flushed or restarted';
}

export async function connectRedis(
  address: string,
  log: (line: string) => void,
  signal?: AbortSignal,
): Promise<Connection> {
  const { name, url, options, doubt } = readAddress(address);
  // In a bundle, a CommonJS package has only its default export.
  const [{ default: bullmq }, { default: ioredis }] = await Promise.all([
    import('bullmq'),
    import('ioredis'),
  ]).catch((cause: unknown) => {
    throw new Error('a queue needs the optional packages bullmq and ioredis; install them', {
      cause,
    });
  });
  signal?.throwIfAborted();
  // While there is no connection, commands fail at once.
  const redis = new ioredis.Redis(url, {
    ...options,
    enableOfflineQueue: false,
    maxRetriesPerRequest: 0,
    autoResendUnfulfilledCommands: false,
    socketTimeout: TIMING.answer,
    disconnectTimeout: 0,
    retryStrategy: () => TIMING.beat,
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
    // The error has no cause, since that may hold the password.
    throw new Error(`cannot reach Redis at ${name}: ${why}${advice ? ` (${advice})` : ''}`);
  }

  const recent = new Set<string>();
  const warn = (line: string): void => {
    if (recent.has(line)) return;
    recent.add(line);
    setTimeout(() => recent.delete(line), TIMING.repeat).unref();
    log(line);
  };
  const report = (error: unknown): void => {
    if (isRefusal(error) ? !MOVED.test(messageOf(error)) : redis.status === 'ready')
      warn(`Redis at ${name} refuses the queue: ${reasonOf(error)}`);
  };
  superviseReconnects(redis, name, warn);
  return { bullmq, redis, name, warn, report };
}

/** All keys share one slot, so in a cluster it is enough to reconnect to the node that has it. */
function superviseReconnects(redis: Redis, name: string, warn: (line: string) => void): void {
  const home = { host: redis.options.host, port: redis.options.port };
  let redirection: typeof home | undefined;
  let lost = false;
  redis.options.reconnectOnError = ({ message }) => {
    const [, host, port] = MOVED.exec(message) ?? [];
    if (port) redirection = { host: host || home.host, port: Number(port) };
    // After a failover, the host's name may lead to the new primary.
    else if (/\bREADONLY\b/.test(message)) redirection = home;
    else return false;
    return true;
  };
  redis.on('reconnecting', () => {
    Object.assign(redis.options, redirection ?? home);
    lost = !redirection;
    redirection = undefined;
    if (lost) warn(`lost Redis at ${name}; waiting for it to return`);
  });
  redis.on('ready', () => lost && warn(`Redis at ${name} is back`));
  redis.on('error', (error) => {
    if (isRefusal(error) || /cert/i.test(error.message))
      warn(`cannot reach Redis at ${name}: ${reasonOf(error)}`);
  });
}

export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => undefined);
}
