// A minute at 1,000 frames/s to a client in another process, beside one that never reads.
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { pb } from '../../dist/src/wire/schema.js';
import { receive, SCENARIO, startServer } from './common.js';

const FRAMES = 60_000;

export default async function streaming() {
  const server = await startServer('serve', SCENARIO);
  const stalled = new WebSocket(server.url);
  await once(stalled, 'open');
  stalled.send(pb.ClientMessage.encode({ subscribe: {} }).finish());
  stalled.pause();
  const { lost, rate } = await receive(server.url, FRAMES);
  stalled.terminate();
  const peakMb = await server.stop();
  console.log(
    `${FRAMES} frames at ${rate.toFixed(1)} frames/s, ${lost} dropped; the server peaked at ${peakMb} MB`,
  );
  return lost === 0 && rate > 995 && peakMb < 300;
}
