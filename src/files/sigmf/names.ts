import { basename, extname } from 'node:path';

export function isPairPath(path: string): boolean {
  return /.\.sigmf-(meta|data)$/i.test(basename(path));
}

/** The two files of a recording, given the name of either. */
export function pairOf(path: string): [data: string, meta: string] {
  const stem = path.slice(0, -extname(path).length);
  return [`${stem}.sigmf-data`, `${stem}.sigmf-meta`];
}

/** A file of a pair, a collection, or an archive, which may be compressed. */
export function isSigmfPath(path: string): boolean {
  return /\.(sigmf(-\w+|(\.tar)?(\.(gz|xz|bz2|zst|zip))?))$/i.test(path);
}
