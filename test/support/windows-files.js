// Loaded ahead of a command, it says "refused" and fails, as Windows does, when an open file
// is renamed, replaced or removed.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve, sep } from 'node:path';
import { isMainThread } from 'node:worker_threads';

const { openSync, closeSync } = fs;
const opened = new Map();

/** Linux also tells of the files that other threads have open. */
function openPaths() {
  if (!fs.existsSync('/proc/self/fd')) return [...opened.values()];
  return fs.readdirSync('/proc/self/fd').flatMap((descriptor) => {
    try {
      return fs.readlinkSync(`/proc/self/fd/${descriptor}`);
    } catch {
      return [];
    }
  });
}

fs.openSync = (path, ...rest) => {
  const descriptor = openSync(path, ...rest);
  opened.set(descriptor, resolve(String(path)));
  return descriptor;
};
fs.closeSync = (descriptor) => {
  opened.delete(descriptor);
  closeSync(descriptor);
};
for (const name of ['linkSync', 'renameSync', 'rmSync', 'unlinkSync', 'rmdirSync']) {
  const original = fs[name];
  fs[name] = (...args) => {
    const paths = args.filter((arg) => typeof arg === 'string').map((path) => resolve(path) + sep);
    const held = openPaths().find((open) => paths.some((path) => (open + sep).startsWith(path)));
    if (!held) return original(...args);
    fs.writeSync(2, `refused: ${name} of the open ${held}\n`);
    throw Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM' });
  };
}
syncBuiltinESMExports();
// Node's loader has read the true platform by now.
if (isMainThread) Object.defineProperty(process, 'platform', { value: 'win32' });
