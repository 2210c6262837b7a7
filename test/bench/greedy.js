// How long other clients wait beside a viewer that asks for the largest blocks and scores them.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { connect } from 'xlchan/client';
import { SCENARIO, startServer } from './common.js';

/** The most symbols that 32 users may send. */
export const LARGEST = 31_250;
const SCORES = 2;
const BOUND_MB = 800;

/** On a thread of its own, since reading a block holds up the reader. */
async function beGreedy({ url, symbols }) {
  const client = await connect(url, { link: { symbols }, window: 1, maxQueuedFrames: 1 });
  let [scored, dropped] = [0, 0];
  for await (const frame of client) {
    await client.score(frame, { symbols: new Float32Array(2 * frame.users * symbols) });
    dropped += frame.dropped;
    if (++scored === SCORES) break;
  }
  // The server is stopped in the middle of this one.
  await sleep(200);
  parentPort.postMessage(dropped);
}

if (!isMainThread) await beGreedy(workerData);

/** The longest time between two frames in seconds, until `signal` aborts. */
async function longestWait(client, signal, each) {
  let [longest, last] = [0];
  const lap = () => {
    const now = performance.now();
    longest = Math.max(longest, now - (last ?? now));
    last = now;
  };
  const follow = async () => {
    for await (const frame of client) {
      await each(frame);
      lap();
    }
  };
  await Promise.race([follow(), once(signal, 'abort')]);
  lap();
  return longest / 1000;
}

async function beside(users, symbols) {
  const flags = ['--pace', 'lockstep', '--set', `users.count=${users}`];
  const server = await startServer('serve', SCENARIO, ...flags);
  const steady = await connect(server.url, { lockstep: true });
  const modest = await connect(server.url, { link: { truth: true }, newest: true });
  const finish = new globalThis.AbortController();
  const waits = Promise.all([
    longestWait(steady, finish.signal, () => sleep(5)),
    longestWait(modest, finish.signal, (frame) => modest.score(frame, { bits: frame.link.bits })),
  ]);
  const greedy = new Worker(new URL(import.meta.url), { workerData: { url: server.url, symbols } });
  const [dropped] = await once(greedy, 'message');
  finish.abort();
  const [lockstep, viewer] = await waits;
  for (const client of [steady, modest]) client.close();
  const stopping = performance.now();
  const peakMb = await server.stop();
  const stopSeconds = (performance.now() - stopping) / 1000;
  await greedy.terminate();
  console.log(
    `256 × ${users}, blocks of ${symbols} symbols: the longest wait was ${lockstep.toFixed(3)} s in lock-step, ` +
      `and ${viewer.toFixed(3)} s for a viewer that scores small blocks\n` +
      `  the greedy viewer was told of ${dropped} lost frames; the server peaked at ${peakMb} MB, and stopped in ${stopSeconds.toFixed(2)} s`,
  );
  return Math.max(lockstep, viewer) < 0.3 && peakMb < BOUND_MB && stopSeconds < 2;
}

export default async function greedy() {
  return [await beside(32, LARGEST), await beside(16, 2 * LARGEST)].every(Boolean);
}
