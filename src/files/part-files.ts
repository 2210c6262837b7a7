// The names of unfinished outputs. Each says which process writes it, so that a later job can tell
// whether that one was killed.
import { readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import { randomName } from './unfinished.js';

const PART = /^\.(.+)\.(\w+)-(\d+)-\w*\.part$/s;

let place: string | undefined;

/** Where this process's id means something. A folder may be shared by machines and by containers. */
function here(): string {
  if (place !== undefined) return place;
  let text = hostname();
  try {
    text += readlinkSync('/proc/self/ns/pid') + readFileSync('/proc/sys/kernel/random/boot_id');
  } catch {
    // Only Linux has these.
  }
  return (place = crc32(text).toString(36));
}

const stemOf = (target: string): string => [...basename(target)].slice(0, 50).join('');

export function partPath(target: string): string {
  const name = `.${stemOf(target)}.${here()}-${process.pid}-${randomName()}.part`;
  return join(dirname(target), name);
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Removes what killed jobs have left of these files. */
export function removeDeadParts(targets: readonly string[]): void {
  const stems = new Set(targets.map(stemOf));
  for (const folder of new Set(targets.map(dirname))) {
    try {
      for (const name of readdirSync(folder)) {
        const [, stem, where, pid] = PART.exec(name) ?? [];
        if (stems.has(stem) && where === here() && hasEnded(Number(pid)))
          rmSync(join(folder, name), { force: true });
      }
    } catch {
      // A job does not depend on being allowed to tidy up.
    }
  }
}
