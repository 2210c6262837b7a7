// Records while serving, replays, seeks and converts, at two lengths a factor of ten apart.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'xlchan/client';
import { median, receive, runToEnd, SCENARIO, startServer } from './common.js';

const LENGTHS = [3200, 32_000];
const SEEKS = 50;

/** The milliseconds from asking for a frame to having it, with its world state. */
async function seekTimes(trace, frames) {
  // GNU dd takes the file out of the page cache.
  const cold = spawnSync('dd', [`if=${trace}`, 'iflag=nocache', 'count=0']).status === 0;
  const server = await startServer('replay', trace, '--pace', 'lockstep');
  const client = await connect(server.url, { lockstep: true });
  const stream = client[Symbol.asyncIterator]();
  await stream.next();
  const times = [];
  for (let seek = 1; seek <= SEEKS; seek++) {
    const index = (seek * 19_777) % frames;
    const started = performance.now();
    await client.seek(index);
    const { value } = await stream.next();
    times.push(performance.now() - started);
    if (value.index !== index || !value.world) throw new Error(`the seek to ${index} went wrong`);
  }
  client.close();
  await server.stop();
  return { times, cold };
}

async function measure(folder, frames) {
  const trace = join(folder, `${frames}.mcap`);
  const recording = await startServer('serve', SCENARIO, '--record', trace);
  const { lost, rate } = await receive(recording.url, frames);
  const record = await recording.stop();
  const { ranges } = JSON.parse((await runToEnd('info', trace, '--json')).stdout);
  const whole = ranges.length === 1 && ranges[0][1] >= frames - 1;
  const replaying = await startServer('replay', trace);
  await receive(replaying.url, frames);
  const replay = await replaying.stop();
  const convert = (await runToEnd('convert', trace, join(folder, `${frames}.npz`))).peakMb;
  console.log(
    `${frames} frames, ${(statSync(trace).size / 1e9).toFixed(2)} GB: served and recorded at ${rate.toFixed(1)} frames/s, ` +
      `${lost} dropped, ${whole ? 'no gap' : 'GAPS'}; peak MB: record ${record}, replay ${replay}, convert ${convert}`,
  );
  return { trace, kept: lost === 0 && whole, rate, peaks: [record, replay, convert] };
}

export default async function traces() {
  const folder = mkdtempSync(join(tmpdir(), 'xlchan-bench-'));
  try {
    const short = await measure(folder, LENGTHS[0]);
    const long = await measure(folder, LENGTHS[1]);
    const { times, cold } = await seekTimes(long.trace, LENGTHS[1]);
    const worst = Math.max(...times);
    console.log(
      `${SEEKS} seeks from a ${cold ? 'cold' : 'warm'} cache: median ${median(times).toFixed(1)} ms, worst ${worst.toFixed(1)} ms`,
    );
    const level = long.peaks.every((peak, i) => peak < 1.25 * short.peaks[i]);
    return short.kept && long.kept && long.rate > 995 && worst < 100 && level;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
