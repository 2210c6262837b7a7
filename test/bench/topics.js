// The frames a second that reach one client at 1024 × 128, by the topics that it takes.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { WebSocket } from 'ws';
import { topics as names } from '../../dist/src/wire/request.js';
import { pb } from '../../dist/src/wire/schema.js';
import { median, startServer } from './common.js';

const SCENARIO = fileURLToPath(new URL('bench-1024x128.yaml', import.meta.url));
const CHOICES = { 'every topic': [], 'H alone': ['channel'], 'events alone': ['events'] };
const TURNS = 5;

export default async function topics() {
  const server = await startServer('serve', SCENARIO, '--pace', 'lockstep');
  const socket = new WebSocket(server.url);
  const send = (message) => socket.send(pb.ClientMessage.encode(message).finish());
  let frames = 0;
  socket.on('message', (data) => {
    const { delivery } = pb.ServerMessage.decode(data);
    if (delivery) send({ ack: { sequence: ++frames } });
  });
  await once(socket, 'open');
  const rates = Object.values(CHOICES).map(() => []);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [i, chosen] of Object.values(CHOICES).entries()) {
      send({ subscribe: { lockstepName: 'bench', window: 4, topics: chosen.map(names.toWire) } });
      await sleep(300);
      const [before, started] = [frames, performance.now()];
      await sleep(1000);
      rates[i].push((1000 * (frames - before)) / (performance.now() - started));
    }
  }
  socket.close();
  await server.stop();
  const [all, channel] = Object.keys(CHOICES).map((name, i) => {
    console.log(`${name}: ${median(rates[i]).toFixed(0)} frames/s`);
    return median(rates[i]);
  });
  console.log(
    `H alone is ${(channel / all).toFixed(2)} times as fast, and ${channel >= 1000 ? 'holds' : 'does not hold'} 1,000 frames/s`,
  );
  return channel >= 2 * all;
}
