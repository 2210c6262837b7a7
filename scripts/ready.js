// Installs and builds whatever is missing or stale, so that a fresh clone needs only `npm start`.
// Everything it prints goes to standard error, which leaves standard output to the command.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function digest(paths) {
  const hash = createHash('sha256');
  const visit = (path) => {
    if (statSync(path).isFile()) return hash.update(path).update(readFileSync(path));
    for (const name of readdirSync(path).sort()) if (name !== 'generated') visit(join(path, name));
  };
  paths.forEach(visit);
  return hash.digest('hex');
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
