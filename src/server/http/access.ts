import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { argument } from '../../argument-names.js';
import { InputError } from '../../errors.js';

export interface AccessOptions {
  /** The address to listen on. Any but a loopback one needs a token. */
  readonly host?: string;
  readonly token?: string;
  /** More names by which clients may call this server. */
  readonly allowHosts?: readonly string[];
  /** More web origins whose pages may connect, such as `http://localhost:5173`. */
  readonly allowOrigins?: readonly string[];
}

export interface Denial {
  readonly status: 401 | 403;
  readonly reason: string;
}

export const DEFAULT_HOST = '127.0.0.1';

/** A host as a URL spells it, with brackets around an IPv6 address. */
export function urlHost(host: string): string {
  return isIP(host) === 6 ? `[${host}]` : host;
}

function parseHost(host: string): URL | null {
  return /[/@\\?#]/.test(host) ? null : URL.parse(`http://${urlHost(host)}`);
}

function isLoopback(name: string): boolean {
  return name === 'localhost' || name === '[::1]' || (isIP(name) === 4 && name.startsWith('127.'));
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

/**
 * Returns the check that every HTTP request and upgrade must pass. Without it any web page could
 * reach a loopback server: directly, which Origin shows, or by rebinding its name, which Host shows.
 */
export function accessCheck(
  options: AccessOptions,
): (request: Pick<IncomingMessage, 'headers' | 'url'>) => Denial | undefined {
  const { host = DEFAULT_HOST, token, allowHosts = [], allowOrigins = [] } = options;
  const nameOf = (given: string): string => {
    const name = parseHost(given)?.hostname;
    if (!name) throw new InputError(`${JSON.stringify(given)} is not a host name or address`);
    return name;
  };
  const local = isLoopback(nameOf(host));
  if (token === '') throw new InputError('the token is empty');
  if (!local && token === undefined) {
    throw new InputError(
      `listening on ${host} opens the server to other machines, so it needs ${argument('token')}`,
    );
  }
  const names = new Set([host, ...allowHosts, ...(local ? [] : [hostname()])].map(nameOf));
  const origins = new Set(
    allowOrigins.map((given) => {
      const origin = URL.parse(given)?.origin ?? 'null';
      if (origin !== 'null') return origin;
      throw new InputError(
        `${JSON.stringify(given)} is not an origin such as http://localhost:5173`,
      );
    }),
  );

  const knownHost = ({ hostname: name }: URL): boolean =>
    isLoopback(name) || names.has(name) || (!local && isIP(name.replace(/^\[|\]$/g, '')) !== 0);
  const knownOrigin = (origin: URL | null, own: URL): boolean =>
    origin !== null &&
    (origins.has(origin.origin) ||
      origin.host === own.host ||
      (isLoopback(origin.hostname) && isLoopback(own.hostname) && origin.port === own.port));
  const hasToken = (authorization = '', url = ''): boolean =>
    [
      /^Bearer +(.+)$/i.exec(authorization)?.[1],
      URL.parse(url, 'http://server')?.searchParams.get('token'),
    ].some((given) => typeof given === 'string' && timingSafeEqual(digest(given), digest(token!)));

  return ({ headers, url }) => {
    const own = parseHost(headers.host ?? '');
    if (!own || !knownHost(own)) {
      return {
        status: 403,
        reason: `the Host header does not name this server; see ${argument('allowHosts')}`,
      };
    }
    if (headers.origin !== undefined && !knownOrigin(URL.parse(headers.origin), own)) {
      return {
        status: 403,
        reason: `pages from that origin may not connect; see ${argument('allowOrigins')}`,
      };
    }
    if (token !== undefined && !hasToken(headers.authorization, url)) {
      return { status: 401, reason: 'the token is missing or wrong' };
    }
    return undefined;
  };
}
