// Reads a Redis URL. No message quotes it, since any part of a malformed one may be a password.
import { isIP } from 'node:net';
import type { RedisOptions } from 'ioredis';
import { InputError } from '../../errors.js';

export interface Address {
  /** The scheme, host and port, for messages. */
  readonly name: string;
  /** The URL without what comes before its host. */
  readonly url: string;
  readonly options: Pick<RedisOptions, 'username' | 'password' | 'tls'>;
  /** Why the password may have been read in another way than it was meant. */
  readonly doubt?: string;
}

/** Here an @ is in the query, and ends no password. */
const LOGIN_IN_QUERY = /^[^@?:]+(:\d+)?(\/\d*)?\?(.*&)?(password|username)=/s;

export function readAddress(text: string): Address {
  const [, scheme, rest] = /^\s*(rediss?):\/\/(.*)$/is.exec(text) ?? [];
  if (!scheme) throw malformed('it must begin with redis:// or rediss://');
  // A host has no @, so all before the last one is the login, whatever it holds.
  const at = LOGIN_IN_QUERY.test(rest) ? -1 : rest.lastIndexOf('@');
  const bare = `${scheme.toLowerCase()}://${rest.slice(at + 1)}`;
  const url = URL.canParse(bare) ? new URL(bare) : undefined;
  if (!url?.hostname) throw malformed('its host or port is missing or malformed');
  if (!/^\/?\d*$/.test(url.pathname)) throw malformed("only a database's number may follow its /");

  const [, user, password = ''] = /^([^:]*)(?::(.*))?$/s.exec(rest.slice(0, Math.max(0, at)))!;
  const host = url.hostname.replace(/^\[|\]$|\.$/g, '');
  let doubt: string | undefined;
  if (user && !password) doubt = 'the URL has a user but no password, which follows a colon';
  if (unescaped(password) !== password)
    doubt = 'a % and two hex digits in the password were read as an escape; write a plain % as %25';
  return {
    name: `${url.protocol}//${url.host}`,
    url: url.href,
    options: {
      ...(user && { username: unescaped(user) }),
      ...(password && { password: unescaped(password) }),
      // The name of a server may not be an IP address (RFC 6066).
      ...(url.protocol === 'rediss:' && { tls: isIP(host) ? {} : { servername: host } }),
    },
    doubt,
  };
}

/** Text that cannot be the result of escaping stands for itself. */
function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function malformed(problem: string): InputError {
  return new InputError(
    `the queue must be a URL such as redis://127.0.0.1:6379 or redis://:PASSWORD@HOST:6379; ${problem}`,
  );
}
