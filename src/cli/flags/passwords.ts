// Keeps a queue's password out of every message, also when its URL is given in the wrong place.

/** A Redis URL, or the value of what may be a misspelt --queue. */
const QUEUE = /rediss?:\/|^--?q[\w-]*=/i;

const originals = new Map<string, string>();

function masked(url: string): string {
  return url
    .replace(/(password=).*/is, '$1***')
    .replace(/^(\w+:\/+)?.*@/s, (_, scheme = '') => `${scheme}***@`);
}

/** The arguments with such passwords masked, for the parser. Only `revealed` gives them back. */
export function hidePasswords(args: readonly string[]): string[] {
  return args.map((arg, i) => {
    if (args[i - 1] !== '--queue' && !QUEUE.test(arg)) return arg;
    const [, flag = '', value] = /^(--?[\w-]+=)?(.*)$/s.exec(arg)!;
    originals.set(masked(value), value);
    return flag + masked(value);
  });
}

export function revealed(url: string): string {
  return originals.get(url) ?? url;
}
