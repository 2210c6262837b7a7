import { expect, it, onTestFinished } from 'vitest';
import { emulate, sweep } from '../../src/index.js';
import { BUSY } from '../support/frames.js';
import { startClient, startServer } from '../support/sockets.js';
import { range } from '../support/stats.js';

/** Returns a function that kills a thread. One that is idle is replaced unnoticed, so call it again. */
function killer() {
  const threads = [];
  const note = (thread) => threads.push(thread);
  process.on('worker', note);
  onTestFinished(() => void process.off('worker', note));
  return () => void threads.splice(0)[0]?.terminate();
}

it('ends a stream with an error, and with no gap before it', async () => {
  const [kill, indices] = [killer(), []];
  const loop = async () => {
    for await (const { index } of emulate('live', { workers: 2 }))
      if (indices.push(index) % 1000 === 0) kill();
  };
  await expect(loop()).rejects.toThrow(/a worker failed near frame \d+/);
  expect(indices).toEqual(range(indices.length));
});

it('stops a server, which tells its clients why', async () => {
  const kill = killer();
  const server = await startServer({ pace: 'fast', workers: 2 }, 'live');
  const loop = async () => {
    for await (const { sequence } of await startClient(server.url, { topics: ['sinr'] }))
      if (sequence % 500 === 0) kill();
  };
  await expect(loop()).rejects.toThrow('a worker failed');
  await expect(server.closed).rejects.toThrow('a worker failed');
});

it('ends a sweep with an error', async () => {
  const kill = killer();
  let killed = false;
  const onProgress = (done) => done > 3000 && (killed ||= !kill());
  await expect(sweep(BUSY, { trials: 1e6, workers: 2, onProgress })).rejects.toThrow(
    'a worker failed',
  );
});
