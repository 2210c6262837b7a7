import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { connect } from 'xlchan/client';

export const SCENARIO = fileURLToPath(new URL('bench-256x32.yaml', import.meta.url));

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export const MAIN = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

/** Starts `xlchan ...args` on a free port, and follows its resident memory until it is stopped. */
export async function startServer(...args) {
  const child = spawn(process.execPath, [MAIN, ...args, '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [banner] = await once(child.stdout, 'data');
  let peakMb = 0;
  const sample = (error, kib) =>
    (peakMb = Math.max(peakMb, error ? 0 : (Number(kib) * 1024) / 1e6));
  const timer = setInterval(
    () => execFile('ps', ['-o', 'rss=', '-p', String(child.pid)], sample),
    250,
  );
  return {
    url: /ws:\S+/.exec(banner)[0],
    async stop() {
      clearInterval(timer);
      child.kill();
      await once(child, 'exit');
      return Math.round(peakMb);
    },
  };
}

/** Takes `frames` frames with every topic, and reports how they came. */
export async function receive(url, frames) {
  const client = await connect(url);
  let count = 0;
  let lost = 0;
  let started, previous;
  for await (const { index } of client) {
    started ??= performance.now();
    lost += index - (previous ?? index - 1) - 1;
    previous = index;
    if (++count === frames) break;
  }
  client.close();
  return { lost, rate: (1000 * (frames - 1)) / (performance.now() - started) };
}
