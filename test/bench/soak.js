// 100 clients that join, stall, send rubbish and vanish, two that ask for large blocks, and two in
// lock-step, of which one sends a waveform. It lasts SOAK_MINUTES minutes, or ten.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { WebSocket } from 'ws';
import { connect } from 'xlchan/client';
import { pb } from '../../dist/src/wire/schema.js';
import { requests } from '../support/requests.js';
import { SCENARIO, startServer } from './common.js';
import { LARGEST } from './greedy.js';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 10);
/** The memory is averaged over each sixth of the run. The first is for warming up. */
const PERIODS = 6;
const ROGUES = 100;
/** Slow enough to leave half of two cores free. */
const FRAME_MS = 10;
/** Two turns fit a whole number of times into a period of a ten-minute run, and of an hour. */
const GREEDY_TURN_MS = 25_000;

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export default async function soak() {
  const server = await startServer('serve', SCENARIO, '--pace', 'lockstep', '--clients', '2');
  const random = seedrandom('soak');
  const choose = (list) => list[Math.floor(random() * list.length)];
  // Any client may pause the stream, which is no fault, so they leave that out.
  const rubbish = fc
    .sample(requests('pause', 'step'), { seed: 1, numRuns: 5000 })
    .map((request) => pb.ClientMessage.encode(request).finish());
  const start = performance.now();
  const end = start + 60_000 * MINUTES;
  const running = () => performance.now() < end;
  const rest = (ms) => sleep(Math.max(0, Math.min(ms, end - performance.now())));
  const steady = await connect(server.url, { lockstep: 'steady' });
  let visits = 0;

  const habits = [
    (socket) => socket.pause(),
    (socket) => socket.send(Uint8Array.from({ length: 40 }, () => 256 * random())),
    (socket) => socket.send('text'),
    (socket) => socket.send(new Uint8Array(9e6)),
    (socket) => socket.send(pb.ClientMessage.encode({ subscribe: { every: 50 } }).finish()),
    ...Array(3).fill((socket) => {
      socket.pause();
      for (let i = 0; i < 20; i++) socket.send(choose(rubbish));
    }),
  ];
  const rogue = async () => {
    for (; running(); visits++) {
      const socket = new WebSocket(server.url).on('error', () => undefined);
      await once(socket, 'open');
      socket.send(pb.ClientMessage.encode({ subscribe: {} }).finish());
      choose(habits)(socket);
      await rest(20_000 * random());
      socket.terminate();
    }
  };

  let [scores, abandoned, waiting] = [0, 0, 0];
  /** The stream stops with its lock-step clients, so they stay until no viewer waits for a block. */
  const needed = () => running() || waiting > 0;
  /** By turns it scores its block, and vanishes while that is being made. */
  const greedy = async (symbols) => {
    for (let turn = 0; running(); turn++) {
      waiting++;
      const client = await connect(server.url, { link: { symbols }, window: 1 });
      if (turn % 2 === 0) {
        for await (const frame of client) {
          await client.score(frame, { bits: new Uint8Array(2 * frame.users * symbols) });
          scores++;
          break;
        }
      } else {
        await sleep(400);
        abandoned++;
      }
      client.close();
      waiting--;
      await rest(start + GREEDY_TURN_MS * (turn + 1) - performance.now());
    }
  };
  const memory = Array.from({ length: PERIODS }, () => []);
  const watch = async () => {
    while (running()) {
      const period = Math.floor((PERIODS * (performance.now() - start)) / (end - start));
      const text = await (await fetch(`${server.url.replace('ws', 'http')}/metrics`)).text();
      memory[period]?.push(/^process_resident_memory_bytes (\d+)/m.exec(text)[1] / 1e6);
      await rest(500);
    }
  };
  let [frames, lost, samples] = [0, 0, 0];
  const follow = async () => {
    let expected = 0;
    for await (const { index, H, dropped } of steady) {
      if (index !== expected || dropped > 0 || H.length !== 2 * 256 * 32)
        lost += Math.max(1, index - expected);
      [expected, frames] = [index + 1, frames + 1];
      if (!needed()) break;
      await sleep(FRAME_MS);
    }
    steady.close();
  };
  /** Four frames in each request, and a new signal now and then. */
  const radio = async () => {
    const client = await connect(server.url, { lockstep: 'radio', samplesOnly: true });
    const x = {
      ports: 2,
      samples: Float32Array.from({ length: 2 * 2 * 4000 }, () => random() - 0.5),
    };
    for (let block = 0; needed(); block++) {
      const y = await client.propagate(x, { sampleRate: 1e6, restart: block % 500 === 0 });
      samples += y.samples.length / (2 * y.ports);
    }
    client.close();
  };
  const rogues = Array.from({ length: ROGUES }, rogue);
  await Promise.all([follow(), radio(), greedy(LARGEST), greedy(2000), watch(), ...rogues]);
  const means = memory.map(mean);
  const growth = means.at(-1) / means[1] - 1;
  console.log(
    `${visits} visits; ${scores} large blocks scored and ${abandoned} abandoned; ${samples} samples propagated`,
  );
  console.log(`the lock-step client got ${frames} frames, and lost ${lost}`);
  const list = (values) => values.map(Math.round).join(', ');
  console.log(
    `the server's mean memory in each ${Number((MINUTES / PERIODS).toFixed(2))} minutes: ${list(means)} MB`,
  );
  console.log(
    `its least in each: ${list(memory.map((values) => Math.min(...values)))} MB; peak ${await server.stop()} MB`,
  );
  console.log(`the last mean is ${(100 * growth).toFixed(1)}% above the second`);
  return lost === 0 && growth < 0.05;
}
