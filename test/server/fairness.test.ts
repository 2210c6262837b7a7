import { Worker } from 'node:worker_threads';
import { expect, it, onTestFinished, vi } from 'vitest';
import { emulate, loadScenario } from '../../src/index.js';
import { MemoryBudget } from '../../src/server/clients/memory-budget.js';
import { frameMaker } from '../../src/stream/pipeline.js';
import { EXTENT } from '../../src/stream/types.js';
import { pb } from '../../src/wire/schema.js';
import { BUSY, indicesOf, meanSquaredGap, multiply, take } from '../support/frames.js';
import { rawClient, sleep, startClient, startServer, until } from '../support/sockets.js';
import { range, sum } from '../support/stats.js';

/** Holds back the jobs that `chosen` picks on their way to a thread, as if they took for ever. */
function holdJobs(chosen) {
  const post = Worker.prototype.emit;
  const workers = new Set();
  const seen = vi.spyOn(Worker.prototype, 'emit').mockImplementation(function (...args) {
    if (args[0] === 'online') workers.add(this);
    return post.apply(this, args);
  });
  const send = MessagePort.prototype.postMessage;
  const jobs = { held: [], workers, active: true };
  const sent = vi.spyOn(MessagePort.prototype, 'postMessage').mockImplementation(function (
    ...args
  ) {
    const job = args[0]?.task;
    if (jobs.active && job?.kind && chosen(job)) jobs.held.push(job);
    else send.apply(this, args);
  });
  onTestFinished(() => [seen, sent].forEach((spy) => spy.mockRestore()));
  return jobs;
}

const GIANT = { symbols: 250_000 };
const WIDE = { ...BUSY, array: { elements: 64 } };
const isGiant = ({ input }) => input.settings?.symbols === GIANT.symbols;

it('serves others while a giant block is made, and gives it up when its viewer goes', async () => {
  const jobs = holdJobs(isGiant);
  const server = await startServer({ pace: 'lockstep' }, WIDE);
  const greedy = await rawClient(server.url);
  await greedy.ask({ subscribe: { link: GIANT } });
  const steady = await startClient(server.url, { lockstep: true, link: {} });
  await until(() => jobs.held.length > 0 && jobs.workers.size > 0);
  const [thread] = jobs.workers;
  const modest = await startClient(server.url, { link: { truth: true } });
  expect(indicesOf(await take(steady, 20))).toEqual(range(20));
  const [frame] = await take(modest, 1);
  const { total } = await modest.score(frame, { bits: frame.link.bits });
  expect([sum(total.submitted.ber), greedy.deliveries]).toEqual([0, []]);
  greedy.socket.terminate();
  await until(() => thread.threadId === -1);
});

it('does a job again if its thread dies, and sends a large block in pieces that make one message', async () => {
  const jobs = holdJobs(() => true);
  const server = await startServer({ pace: 'lockstep' }, { ...BUSY, snrDb: 150 });
  const raw = await rawClient(server.url);
  await raw.ask({ subscribe: { lockstepName: 'a', link: { symbols: 50_000, truth: true } } });
  await until(() => jobs.held.length > 0 && jobs.workers.size > 0);
  jobs.active = false;
  await [...jobs.workers][0].terminate();
  const [{ bytes, frame, link }] = await until(() => raw.deliveries.length && raw.deliveries);
  expect(
    Buffer.compare(bytes, pb.ServerMessage.encode(pb.ServerMessage.decode(bytes)).finish()),
  ).toBe(0);
  const [H, x, y] = [frame.channel, link.x.data, link.y.data].map(
    (data) => new Float32Array(new Uint8Array(data).buffer),
  );
  expect(meanSquaredGap(y, multiply(H, x, 4))).toBeLessThan(1e-12);

  // The replies keep their order, and without noise ZF finds every symbol.
  raw.send({ requestId: 7, submit: { sequence: 1, bits: link.bits } });
  await raw.ask({ ack: { sequence: 1 } });
  const replies = raw.messages.flatMap(({ reply }) => reply ?? []);
  expect(replies.map(({ requestId }) => requestId)).toEqual([1, 7, 2]);
  expect(Math.max(...replies[1].score.frame.rates.zf.evm)).toBeLessThan(1e-4);
});

it('tells a viewer how many frames its blocks cost it', async () => {
  const { url } = await startServer({ pace: 'fast' });
  const greedy = await startClient(url, { link: { symbols: 20_000 }, maxQueuedFrames: 1 });
  const [first, second] = await take(greedy, 2);
  expect(second.dropped).toBeGreaterThan(0);
  expect(second.index).toBe(first.index + second.dropped + 1);
});

it('gives room for large messages in turn, and takes it from one that is not read', async () => {
  const room = new MemoryBudget(10, 0);
  const clients = range(3).map(() => new AbortController());
  const got = [];
  const [first] = [8, 8, 1].map((bytes, i) =>
    room.take(bytes, clients[i].signal).then((own) => (got.push(i), own)),
  );
  room.evictStalled();
  (await first).sending(() => clients[0].abort());
  await sleep(5);
  expect(got).toEqual([0]);
  room.evictStalled();
  await sleep(5);
  expect(got).toEqual([0, 1, 2]);
});

it.each([1, 2])(
  'makes only what is taken on %i threads, and the rest when asked',
  async (workers) => {
    const server = await startServer({ pace: 'lockstep', workers });
    const whole = await take(emulate(BUSY), 3);
    const parts = ({ H, sinr, rank, clusters, events }) => [H, sinr, rank, clusters, events.length];
    const first = await rawClient(server.url);
    await first.ask({ subscribe: { lockstepName: 'a', topics: ['TOPIC_EVENTS'], window: 3 } });
    await until(() => first.deliveries.length === 3);
    const late = await startClient(server.url, { newest: true });
    expect(parts((await take(late, 1))[0])).toEqual(parts(whole[2]));
    first.socket.terminate();
    await until(() => !server.status.lockstepClients[0].connected);
    const again = await take(await startClient(server.url, { lockstep: 'a', window: 3 }), 3);
    expect(again.map(parts)).toEqual(whole.map(parts));
  },
);

it('makes no H for events alone, and no SINR for H alone', async () => {
  const scenario = loadScenario(BUSY, { 'csi.ageSeconds': 0.002 });
  const whole = await take(emulate(scenario), 30);
  const make = frameMaker({ scenario });
  for (const { index, H, estimate, sinr } of whole) {
    const made = make(index, Object.values(EXTENT)[index % 3]);
    expect([made.H, made.estimate, made.sinr]).toEqual(
      [
        [undefined, undefined, undefined],
        [H, estimate, undefined],
        [H, estimate, sinr],
      ][index % 3],
    );
  }
});
