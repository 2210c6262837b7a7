// Installs and builds whatever is missing or stale, so that a fresh clone needs only `npm start`.
// Everything it prints goes to standard error, which leaves standard output to the command.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { digest } from './digest.js';
import zlib from 'node:zlib';

// The same check as src/cli/node-setup.ts, which may not have been built yet.
if (typeof zlib.crc32 !== 'function') {
  console.error(
    `xlchan: this is Node ${process.versions.node}, and xlchan needs 20.19 or a later 20, or 22.12 or later; get one from https://nodejs.org`,
  );
  process.exit(1);
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const LOCK = '.building';
/** A lock this old is stale, even if some process has its number by now. */
const LONGEST_BUILD_MS = 600_000;

/** Waits for any other command that is building, since a build begins by clearing dist/. */
async function lock() {
  for (let turn = 0; ; turn++) {
    try {
      writeFileSync(LOCK, `${process.pid}`, { flag: 'wx' });
      return process.on('exit', () => rmSync(LOCK, { force: true }));
    } catch (error) {
      // A clone that cannot be written to cannot be built in either.
      if (error.code !== 'EEXIST') return;
    }
    if (!isHeld()) rmSync(LOCK, { force: true });
    if (turn === 10) console.error('Waiting for another command to finish building...');
    await sleep(100);
  }
}

function isHeld() {
  try {
    const [age, holder] = [Date.now() - statSync(LOCK).mtimeMs, Number(readFileSync(LOCK, 'utf8'))];
    // It is empty for a moment after it is made.
    if (!holder) return age < 1000;
    return age < LONGEST_BUILD_MS && holder !== process.pid && process.kill(holder, 0);
  } catch (error) {
    return error.code !== 'ESRCH';
  }
}

/** Runs `command` unless `stamp` shows that it last succeeded on the same `inputs`. */
function refresh({ stamp, inputs, message, command, force }) {
  const current = digest(inputs);
  if (!force && existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  console.error(message);
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stamp, digest(inputs));
}

await lock();
refresh({
  stamp: 'node_modules/.xlchan-installed',
  inputs: ['package-lock.json'],
  message: 'Installing dependencies...',
  command: 'npm install --include=dev --ignore-scripts --no-save --no-audit --no-fund',
});
refresh({
  stamp: 'dist/.built',
  inputs: [
    'src',
    'clients/typescript',
    'clients/web',
    'proto',
    'scripts',
    'tsconfig.json',
    'package-lock.json',
  ],
  message: 'Building...',
  command: 'node scripts/build.js',
  force: process.argv.includes('--force') || !existsSync('src/wire/generated'),
});
