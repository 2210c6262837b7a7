import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { BUSY, indicesOf, take } from '../support/frames.js';
import { SPREAD } from '../support/paths.js';
import { sameSignal } from '../support/signal-files.js';
import {
  rawClient,
  sleep,
  startClient,
  startRelay,
  startServer,
  until,
} from '../support/sockets.js';
import {
  blockOf,
  columnsOf,
  cutAt,
  errorDb,
  joined,
  late,
  through,
  whiteBlock,
} from '../support/waveforms.js';

// A frame has 100 samples.
const sampleRate = 20_000;
const scenario = loadScenario(BUSY, {
  'evolution.stepSeconds': 0.005,
  wideband: { ...SPREAD, delaySpreadSeconds: 3e-4, clusterSpreadSeconds: 1e-4 },
  radio: { carrierOffsetHz: 40 },
});
const x = whiteBlock(2, 900);
const lockstep = (options = {}, served = scenario) =>
  startServer({ pace: 'lockstep', ...options }, served);
const join = ({ url }, options = {}) => startClient(url, { lockstep: true, ...options });
const offline = (block, options = {}) =>
  late(through(scenario, block, { sampleRate, ...options }), 16);

async function send(client, blocks, options = {}) {
  const outputs = [];
  for (const block of blocks)
    outputs.push(await client.propagate(block, { sampleRate, ...options }));
  return joined(outputs);
}

it.each([
  {},
  { downlink: true, beams: 'zf', users: [3, 1], seed: 5 },
  { ports: [[1, 2], [7]], between: 'hold', noise: false },
])('live equals offline, latency later, with %j', async (options) => {
  const client = await join(await lockstep({ from: 40 }));
  const y = await send(client, cutAt(x, [0, 5, 5, 17, 100, 116, 731]), options);
  expect([client.latency, client.startIndex]).toEqual([16, 40]);
  expect(sameSignal(y, offline(x, { ...options, from: 40 }))).toBe(true);
});

it('has no latency without delays, and splits a long signal by itself', async () => {
  const client = await join(await lockstep({}, BUSY), { users: [2, 0] });
  const options = { sampleRate: 2 / client.info.stepSeconds };
  const y = await client.propagate(x, options);
  expect(client.latency).toBe(0);
  expect(sameSignal(y, through(BUSY, x, { ...options, users: [2, 0] }))).toBe(true);
});

it('starts both directions at once, and lets one run ahead', async () => {
  const client = await join(await lockstep());
  const up = await send(client, [x]);
  const down = await send(client, cutAt(x, [300]), { downlink: true });
  expect(sameSignal(up, offline(x)) && sameSignal(down, offline(x, { downlink: true }))).toBe(true);
});

describe('the frames', () => {
  it.each([1, 4])('follow the samples, with a window of %i', async (window) => {
    const client = await join(await lockstep(), { window });
    const seen = [];
    for await (const { index, discontinuity } of client) {
      if (seen.push([index, discontinuity]) === 4) break;
      await send(client, [columnsOf(x, 0, index === 1 ? 300 : 100)]);
    }
    expect(seen.slice(0, 3)).toEqual([
      [0, true],
      [1, false],
      [4, true],
    ]);
    expect(seen[3][0]).toBe(5);
  });

  it('hold the samples back while another client is slow, and all reach that client', async () => {
    const server = await lockstep({ clients: 2 });
    const [sender, slow] = [await join(server), await join(server)];
    let done = false;
    const sending = send(sender, [x]).then(() => (done = true));
    const indices = [];
    for await (const { index } of slow) {
      if (indices.push(index) === 9) break;
      await sleep(5);
      expect(done).toBe(false);
    }
    await sending;
    expect(indices).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  });

  it('are not made for a client that has only samples, until a viewer wants them', async () => {
    const server = await lockstep({ from: 40 });
    const client = await join(server, { samplesOnly: true });
    const [head, tail] = cutAt(x, [450]);
    const first = await send(client, [head]);
    const metrics = await (await fetch(`${server.url.replace('ws', 'http')}/metrics`)).text();
    expect([server.status.nextIndex, metrics]).toEqual([
      45,
      expect.stringContaining('frames_total 0'),
    ]);
    const viewer = await startClient(server.url);
    expect(sameSignal(joined([first, await send(client, [tail])]), offline(x, { from: 40 }))).toBe(
      true,
    );
    expect(indicesOf(await take(viewer, 4))).toEqual([45, 46, 47, 48]);
    await send(client, [head], { restart: true });
    expect(client.startIndex).toBe(49);
  });

  it('may not be taken past the samples, unless the signal restarts', async () => {
    const client = await join(await lockstep());
    const packet = columnsOf(x, 0, 60);
    for await (const { index } of client) {
      if (index > 0)
        await expect(send(client, [packet])).rejects.toThrow(`still in frame ${index - 1}`);
      const y = await send(client, [packet], { restart: true });
      expect(sameSignal(y, offline(packet, { from: index }))).toBe(true);
      if (index === 2) break;
    }
  });
});

it('restarts in a frame that no sample has reached, and where a seek leads', async () => {
  const server = await lockstep();
  const client = await join(server);
  await send(client, [columnsOf(x, 0, 250)]);
  await expect(send(client, [x], { antennas: [1] })).rejects.toThrow('antennas cannot change');
  const y = await send(client, [x], { antennas: [1], restart: true });
  expect(sameSignal(y, offline(x, { antennas: [1], from: 3 }))).toBe(true);
  await client.seek(2);
  expect(sameSignal(await send(client, [x]), offline(x, { from: 2 }))).toBe(true);

  const other = await join(server);
  await other.seek(500);
  other.close();
  await expect(send(client, [x])).rejects.toThrow('another client has moved the stream');
  expect(sameSignal(await send(client, [x], { restart: true }), offline(x, { from: 500 }))).toBe(
    true,
  );
});

it('loses and repeats no sample when the connection is cut before a request, or before its reply', async () => {
  const server = await lockstep();
  const relay = await startRelay(new URL(server.url).port);
  const client = await join(relay);
  const blocks = cutAt(x, [250, 600]);
  const first = await send(client, [blocks[0]]);
  relay.losing = true;
  const second = send(client, [blocks[1]]);
  await sleep(20);
  relay.losing = false;
  relay.cut();
  await second;
  await client.pause();
  const third = send(client, [blocks[2]]);
  await client.pause();
  relay.cut();
  await until(() => server.logs.filter((line) => line.includes('rejoined')).length === 2);
  await (await startClient(server.url)).resume();
  expect(sameSignal(joined([first, await second, await third]), offline(x))).toBe(true);
});

it('refuses bad requests by their cause, and then goes on as if they had not been made', async () => {
  const server = await lockstep();
  const client = await join(server);
  const [head, tail] = cutAt(x, [130]);
  await expect(send(client, [whiteBlock(90, 2)])).rejects.toThrow('x has 90 rows of 2 samples');
  const y = await send(client, [head]);
  await expect(send(client, [whiteBlock(3, 9)])).rejects.toThrow(
    'rows was 2, and this block has 3',
  );
  await expect(send(client, [blockOf(2, 9, (_, n) => [0, 1 / (4 - n)])])).rejects.toThrow(
    'Infinity at sample 4 of row 0',
  );
  await expect(send(client, [tail], { beams: 'best' })).rejects.toThrow('beams must be mrc or zf');
  await expect(send(await startClient(server.url), [x])).rejects.toThrow('only a lock-step client');
  expect(sameSignal(joined([y, await send(client, [tail])]), offline(x))).toBe(true);

  const raw = await rawClient(server.url);
  await raw.ask({ subscribe: { lockstepName: 'raw', window: 1 } });
  const one = { shape: [1, 1], data: new Uint8Array(8) };
  for (const [propagate, message] of [
    [{ x: one }, 'needs its settings'],
    [{ settings: { sampleRate } }, 'needs x'],
    [{ settings: {}, x: one }, 'the sample rate must be'],
    [{ settings: { sampleRate, beams: 9 }, x: one }, 'beams must be'],
    [{ settings: { sampleRate }, x: { shape: [1, 2], data: one.data } }, 'must have 16 bytes'],
    [
      { settings: { sampleRate: 100 }, x: { shape: [1, 129], data: new Uint8Array(8 * 129) } },
      'may have 128 samples',
    ],
  ])
    expect((await raw.ask({ propagate })).refusal.message).toContain(message);
});

it('gives the same samples when long frames go to a thread, and keeps the requests in order', async () => {
  const client = await join(await lockstep(), { samplesOnly: true });
  const options = { sampleRate: 4e6 };
  const long = whiteBlock(2, 30_000);
  const [first, second] = cutAt(long, [50]);
  const head = await client.propagate(first, options);
  const tail = client.propagate(second, options);
  await client.seek(9);
  expect(errorDb(joined([head, await tail]).samples, offline(long, options).samples)).toBeLessThan(
    -100,
  );
  await client.propagate(first, options);
  expect(client.startIndex).toBe(9);
});
