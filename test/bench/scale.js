// How the cost of H grows, the memory of a very large array, and the largest sizes that hold a rate.
import { connect } from 'xlchan/client';
import { runToEnd, SCENARIO, startServer } from './common.js';
import { generating, race, sized } from './turns.js';

const SECONDS = 8;
const WARM_UP_SECONDS = 3;
const LADDERS = {
  1000: [
    [256, 32],
    [384, 48],
    [512, 64],
    [640, 80],
    [768, 96],
    [1024, 128],
  ],
  100: [
    [1024, 128],
    [1536, 192],
    [2048, 192],
    [2048, 256],
    [3072, 256],
    [4096, 256],
  ],
};

/** The density of clusters is that of the three standard sizes. */
function flags(antennas, users) {
  const clusters = Math.round((antennas * 20) / 256);
  const set = {
    'array.elements': antennas,
    'users.count': users,
    'clusters.count': clusters,
    'birthDeath.clusters.birthRate': 16 * clusters,
  };
  return [SCENARIO, ...Object.entries(set).flatMap((pair) => ['--set', pair.join('=')])];
}

/** A client takes every topic. Lateness is its time of arrival, beyond that of the promptest frame. */
async function served(rate, antennas, users) {
  const server = await startServer(
    'serve',
    ...flags(antennas, users),
    '--set',
    `evolution.stepSeconds=${1 / rate}`,
  );
  const client = await connect(server.url);
  const offsets = [];
  let [from, lost] = [performance.now() + 1000 * WARM_UP_SECONDS, 0];
  let warm = false;
  for await (const { time, dropped } of client) {
    const now = performance.now();
    if (now < from) continue;
    if (!warm) {
      // This starts the clock afresh, without the backlog of compiling.
      await client.seek(client.status.nextIndex);
      [warm, from] = [true, performance.now()];
      continue;
    }
    offsets.push(now - 1000 * time);
    lost += dropped;
    if (now - from > 1000 * SECONDS) break;
  }
  client.close();
  await server.stop();
  offsets.sort((a, b) => a - b);
  const late = offsets[Math.floor(0.99 * offsets.length)] - offsets[0];
  console.log(
    `${antennas} × ${users} at ${rate} frames/s: ${lost} dropped, 99th percentile of lateness ${late.toFixed(1)} ms`,
  );
  return lost === 0 && late < 100;
}

export default async function scale() {
  const variants = {
    'as it is': {},
    'twice the links': { 'users.visibleClusters': 8 },
    'four times the links': { 'users.visibleClusters': 16 },
    'regions four times as long': { 'clusters.region.antennas.lognormal.median': 200 },
    'four times the antennas': { 'array.elements': 4096 },
  };
  await race(
    'H at 1024x128',
    Object.fromEntries(
      Object.entries(variants).map(([name, set]) => [name, generating(sized('1024x128', set))]),
    ),
    5,
  );
  const { stdout, peakMb } = await runToEnd(
    'run',
    ...flags(16_384, 256),
    '--frames',
    '100',
    '--json',
  );
  console.log(
    `16384 × 256: ${JSON.parse(stdout).framesPerSecond.toFixed(1)} frames/s in ${peakMb} MB`,
  );
  for (const [rate, sizes] of Object.entries(LADDERS)) {
    for (const size of sizes) if (!(await served(Number(rate), ...size))) break;
  }
  return peakMb < 1000;
}
