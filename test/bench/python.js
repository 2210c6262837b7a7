// The Python client at 1,000 frames/s, and the time from one lock-step frame to the next.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { PYTHON, setup } from '../support/python.js';
import { SCENARIO, startServer } from './common.js';

async function time(mode, pace, frames) {
  const server = await startServer('serve', SCENARIO, '--pace', pace);
  const { stdout } = await promisify(execFile)(PYTHON, [
    'test/bench/client.py',
    mode,
    server.url,
    frames,
  ]).finally(server.stop);
  return JSON.parse(stdout);
}

export default async function python() {
  setup();
  const { rate, dropped } = await time('stream', 'realtime', 30_000);
  console.log(`30000 frames at ${rate.toFixed(1)} frames/s, ${dropped} dropped`);
  const { median, late } = await time('round-trip', 'lockstep', 20_000);
  console.log(
    `lock-step round trip: median ${median.toFixed(2)} ms, 99th percentile ${late.toFixed(2)} ms`,
  );
  return dropped === 0 && rate > 995 && median < 1;
}
