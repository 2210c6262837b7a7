// What the command and Python's engine do to their own process. The library does none of it.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import zlib from 'node:zlib';

/** Asked here, so that a start without a limit loads no further module. */
function hasAddressSpaceLimit(): boolean {
  try {
    return /^Max address space +\d/m.test(readFileSync('/proc/self/limits', 'utf8'));
  } catch {
    return false;
  }
}

/** Resolves if this process is to do the work. Otherwise it ends when the one that does has ended. */
export async function setUpNode(): Promise<void> {
  // Node 21, 22.0 and 22.1 lack `crc32`, so the modules that import it would not even load.
  if (typeof zlib.crc32 !== 'function')
    throw new Error(
      `this is Node ${process.versions.node}, and xlchan needs 20.19 or a later 20, or 22.12 or later; get one from https://nodejs.org`,
    );
  // Node 20 has relaxed SIMD in its final form, but behind a flag. Later versions have it on.
  if (process.versions.node.startsWith('20.'))
    setFlagsFromString('--experimental-wasm-relaxed-simd');
  // If the first trial's objects outlive a collection, V8 would make all later ones among the
  // long-lived. Trials then take up to 1.6 times as long.
  setFlagsFromString('--no-allocation-site-pretenuring');
  if (hasAddressSpaceLimit()) await (await import('./within-limit.js')).fitToLimit();
}
