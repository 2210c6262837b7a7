import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { connect } from 'xlchan/client';

export const SCENARIO = fileURLToPath(new URL('bench-256x32.yaml', import.meta.url));

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export const MAIN = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

const REPORT_PEAK = new URL('report-peak.js', import.meta.url).href;

/** Starts `xlchan ...args`. `done` gives what it printed and its peak resident memory. */
function start(args) {
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, MAIN, ...args], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const output = ['', '', '', ''];
  for (const fd of [1, 2, 3]) child.stdio[fd].on('data', (data) => (output[fd] += data));
  const done = once(child, 'close').then(([code]) => {
    if (code !== 0) throw new Error(output[2]);
    return { stdout: output[1], peakMb: Math.round((1024 * output[3]) / 1e6) };
  });
  return { child, done };
}

export const runToEnd = (...args) => start(args).done;

/** Starts a command that serves, on a free port. Stopping it gives its peak memory in MB. */
export async function startServer(...args) {
  const { child, done } = start([...args, '--port', '0']);
  const [banner] = await Promise.race([once(child.stdout, 'data'), done]);
  return {
    url: /ws:\S+/.exec(banner)[0],
    async stop() {
      child.kill();
      return (await done).peakMb;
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
