import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { pb } from '../../src/wire/schema.js';
import { BUSY, bytesOf, columnOf, framesOf } from '../support/frames.js';
import { rawClient, sleep, startServer, until } from '../support/sockets.js';
import { range } from '../support/stats.js';

/** A client of a server that is paused at `from`. */
async function pausedAt(from, subscribe, scenario = BUSY) {
  const server = await startServer({ condition: true }, scenario);
  const client = await rawClient(server.url);
  await client.ask({ pause: {} });
  await client.ask({ seek: { index: from } });
  await client.ask({ subscribe });
  const step = async (frames, deliveries = frames) => {
    const wanted = client.deliveries.length + deliveries;
    await client.ask({ step: { frames } });
    await until(() => client.deliveries.length >= wanted);
  };
  return { server, client, step };
}

it('greets with the scenario, dimensions, positions, noise and normalisation', async () => {
  const { hello } = await rawClient((await startServer()).url);
  expect(hello.protocolVersion).toBe(1);
  expect(JSON.parse(hello.info.scenarioJson)).toEqual(loadScenario(BUSY));
  expect(hello.info).toMatchObject({
    antennas: 24,
    users: 4,
    subcarriers: 1,
    normalization: 'NORMALIZATION_TOTAL',
  });
  expect(hello.info.noiseVariance).toBeCloseTo(1e-3, 15);
  expect(hello.info.positions).toHaveLength(72);
  expect(hello.info.positions[4]).toBeCloseTo(0.057652, 6);
});

it("sends the library's frames, and a world state only at the start", async () => {
  const { client, step } = await pausedAt(500, {});
  await step(40);
  framesOf(BUSY, range(40, 500), { condition: true }).forEach((expected, n) => {
    const { frame, sequence, world, discontinuity } = client.deliveries[n];
    expect([frame.index, frame.time, sequence]).toEqual([expected.index, expected.time, n + 1]);
    expect(Buffer.from(frame.channel)).toEqual(bytesOf(expected.H));
    expect(frame.metrics.zf).toEqual({ sinr: [...expected.sinr.zf], se: expected.se.zf });
    expect(frame.metrics.conditionNumber).toBe(expected.conditionNumber);
    expect(frame.events.map(({ time }) => time)).toEqual(expected.events.map(({ time }) => time));
    expect([world?.index, discontinuity]).toEqual(n === 0 ? [500, true] : [undefined, false]);
  });
});

it('sends nothing that was not subscribed to', async () => {
  const { client, step } = await pausedAt(0, { topics: ['TOPIC_SINR'] }, 'live');
  await step(200);
  for (const { frame, world, bytes } of client.deliveries) {
    expect([frame.channel.length, frame.events, world ?? null]).toEqual([0, [], null]);
    expect(bytes.length).toBeLessThan(500);
  }
});

it('sends every Nth frame with all the events in between', async () => {
  const { client, step } = await pausedAt(100, { every: 50 });
  await step(301, 7);
  expect(client.indices()).toEqual([100, 150, 200, 250, 300, 350, 400]);
  const expected = framesOf(BUSY, range(301, 100)).flatMap(({ events }) =>
    events.map(({ time }) => time),
  );
  expect(client.deliveries.flatMap(({ frame }) => frame.events.map(({ time }) => time))).toEqual(
    expected,
  );
});

it('sends the chosen users in the chosen order, with the SINR that they have among all', async () => {
  const { client, step } = await pausedAt(7, { users: [3, 1] });
  await step(1);
  const [{ frame, world }] = client.deliveries;
  const [whole] = framesOf(BUSY, [7]);
  const part = {
    H: new Float32Array(Uint8Array.from(frame.channel).buffer),
    antennas: 24,
    users: frame.users,
  };
  expect([columnOf(part, 0), columnOf(part, 1)]).toEqual([columnOf(whole, 3), columnOf(whole, 1)]);
  expect(frame.metrics.mmse.sinr).toEqual([whole.sinr.mmse[3], whole.sinr.mmse[1]]);
  expect(world.users.map(({ id }) => id)).toEqual([3, 1]);
});

it('gives each frame its own world on the independent axis', async () => {
  const { client, step } = await pausedAt(0, {}, { ...BUSY, evolution: { axis: 'independent' } });
  await step(3);
  expect(client.deliveries.map(({ world }) => world.index)).toEqual([0, 1, 2]);
});

it('has one timeline, which any client may pause, step, seek and resume', async () => {
  const { server, client, step } = await pausedAt(10, {});
  const other = await rawClient(server.url);
  await other.ask({ subscribe: {} });
  await step(2);
  await other.ask({ seek: { index: 36_000_000 } });
  await step(1);
  await sleep(30);
  expect(client.indices()).toEqual([10, 11, 36_000_000]);
  expect(client.deliveries[2].world.index).toBe(36_000_000);
  expect((await other.ask({ setSpeed: { speed: 2 } })).status).toMatchObject({
    paused: true,
    speed: 2,
  });
  await other.ask({ resume: {} });
  await until(() => other.deliveries.length > 20);
  expect(other.indices().slice(0, 20)).toEqual([10, 11, ...range(18, 36_000_000)]);
});

it.each([
  [{ subscribe: { users: [4] } }, 'each user must be a whole number from 0 to 3'],
  [{ subscribe: { users: [1, 1] } }, 'listed twice'],
  [{ subscribe: { window: 5000 } }, 'window'],
  [{ subscribe: { lockstepName: 'a' } }, '`pace: "lockstep"`'],
  [{ seek: { index: 2e12 } }, 'the frame to go to'],
  [{ setSpeed: { speed: NaN } }, 'speed'],
  [{ ack: { sequence: 1 } }, 'before Subscribe'],
])('refuses %j and stays usable', async (request, message) => {
  const client = await rawClient((await startServer()).url);
  expect((await client.ask(request)).refusal.message).toContain(message);
  expect((await client.ask({ subscribe: {} })).refusal).toBeFalsy();
});

it('sends frames of 128 KiB in the bytes that a plain encoder gives', async () => {
  const scenario = loadScenario(BUSY, { 'array.elements': 4096 });
  const { client, step } = await pausedAt(500, {}, scenario);
  await step(6);
  framesOf(scenario, range(6, 500)).forEach(({ H, events }, n) => {
    const { bytes, frame } = client.deliveries[n];
    const plain = pb.ServerMessage.encode(pb.ServerMessage.decode(bytes)).finish();
    expect([Buffer.compare(bytes, plain), Buffer.compare(frame.channel, bytesOf(H))]).toEqual([
      0, 0,
    ]);
    expect(frame.events).toHaveLength(events.length);
  });
});
