import zlib from 'node:zlib';

/** Node 21, 22.0 and 22.1 lack `crc32`, so the modules that import it would not even load. */
export function checkNode(): void {
  if (typeof zlib.crc32 === 'function') return;
  throw new Error(
    `this is Node ${process.versions.node}, and xlchan needs 20.19 or a later 20, or 22.12 or later; get one from https://nodejs.org`,
  );
}
