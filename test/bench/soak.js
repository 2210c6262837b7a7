// Ten minutes of 100 clients that join, stall, send rubbish and vanish, beside one in lock-step.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import seedrandom from 'seedrandom';
import { WebSocket } from 'ws';
import { connect } from 'xlchan/client';
import { pb } from '../../dist/src/wire/schema.js';
import { requests } from '../support/requests.js';
import { median, SCENARIO, startServer } from './common.js';

const MINUTES = 10;
const ROGUES = 100;

export default async function soak() {
  const server = await startServer('serve', SCENARIO, '--pace', 'lockstep');
  const random = seedrandom('soak');
  const choose = (list) => list[Math.floor(random() * list.length)];
  // Any client may pause the stream, which is no fault, so they leave that out.
  const rubbish = fc
    .sample(requests('pause', 'step'), { seed: 1, numRuns: 5000 })
    .map((request) => pb.ClientMessage.encode(request).finish());
  const end = performance.now() + 60_000 * MINUTES;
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
    for (; performance.now() < end; visits++) {
      const socket = new WebSocket(server.url).on('error', () => undefined);
      await once(socket, 'open');
      socket.send(pb.ClientMessage.encode({ subscribe: {} }).finish());
      choose(habits)(socket);
      await sleep(20_000 * random());
      socket.terminate();
    }
  };
  const memory = [];
  const watch = async () => {
    for (let minute = 1; minute <= MINUTES; minute++) {
      const samples = [];
      for (let i = 0; i < 12; i++) {
        await sleep(5000);
        const text = await (await fetch(`${server.url.replace('ws', 'http')}/metrics`)).text();
        samples.push(/^process_resident_memory_bytes (\d+)/m.exec(text)[1] / 1e6);
      }
      memory.push(Math.round(median(samples)));
    }
  };
  let [frames, faults] = [0, 0];
  const follow = async () => {
    for await (const { index, H, dropped } of steady) {
      if (index !== frames++ || dropped > 0 || H.length !== 2 * 256 * 32) faults++;
      if (performance.now() > end + 20_000) break;
    }
  };
  await Promise.all([follow(), watch(), ...Array.from({ length: ROGUES }, rogue)]);
  steady.close();
  console.log(`${visits} visits; the lock-step client got ${frames} frames, with ${faults} faults`);
  console.log(
    `the server's memory by minute: ${memory.join(', ')} MB; peak ${await server.stop()} MB`,
  );
  return faults === 0 && median(memory.slice(-3)) < 1.15 * median(memory.slice(1, 4));
}
