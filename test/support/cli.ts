import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { until } from './sockets.js';

export const MAIN = resolve(JSON.parse(readFileSync('package.json', 'utf8')).bin.xlchan);

/** The arguments for a scenario that is quick to sweep. */
export const SMALL_SCENARIO = [
  'paper-dynamic',
  '--set',
  'array.elements=32',
  '--set',
  'clusters.count=4',
];

/** Returns a function that gives paths in a new folder, which goes when the test does. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'xlchan-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '') => join(folder, name);
}

export function launch(command, args, options = {}) {
  const child = spawn(command, args.map(String), options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return { child, output, done: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

/** Packing the checkout itself could rebuild dist/ under the other tests. */
export async function copyCheckout(folder) {
  const script = `mkdir "$0" && tar -c --exclude=./node_modules --exclude=./.venv --exclude=./.git . | tar -xC "$0" && ln -s "$PWD/node_modules" "$0"`;
  const { code, stderr } = await launch('sh', ['-c', script, folder]).done;
  if (code !== 0) throw new Error(stderr);
}

export const start = (...args) => launch(process.execPath, [MAIN, ...args]);

/** Starts a command that may not rename or remove an open file. */
export function startAsOnWindows(args, env = {}) {
  const imports = ['--import', new URL('windows-files.js', import.meta.url).href];
  return launch(process.execPath, [...imports, MAIN, ...args], { env: { ...process.env, ...env } });
}

export const xlchan = (...args) => start(...args).done;

/** Starts a command that serves, on a free port. */
export async function serving(...args) {
  const job = start(...args, '--port', 0);
  const [url] = await until(() => {
    if (job.child.exitCode !== null) throw new Error(job.output.stderr);
    return /ws:\S+/.exec(job.output.stdout);
  });
  return { ...job, url };
}

export const jsonLines = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
