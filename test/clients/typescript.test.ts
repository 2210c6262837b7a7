import { firstValueFrom, lastValueFrom, take as first, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { connect, ConnectionError, RefusalError } from '../../clients/typescript/index.js';
import { emulate } from '../../src/index.js';
import { BUSY, BUSY_UPA, framesOf, take, worldsOf } from '../support/frames.js';
import { sleep, startClient, startRelay, startServer, until } from '../support/sockets.js';
import { range } from '../support/stats.js';

const indicesOf = (frames) => frames.map(({ index }) => index);

it("gives the library's frames, events and worlds, in typed arrays", async () => {
  const server = await startServer(
    { pace: 'lockstep', condition: true, from: 36_000_000 },
    BUSY_UPA,
  );
  const client = await startClient(server.url, { lockstep: true, worldEvery: 100 });
  expect(client.info).toEqual(emulate(BUSY_UPA).info);
  const frames = await take(client, 1000);
  const indices = range(1000, 36_000_000);
  framesOf(BUSY_UPA, indices, { condition: true }).forEach(
    ({ index, time, H, sinr, se, rank, conditionNumber, events }, n) => {
      expect(frames[n]).toMatchObject({ index, time, H, sinr, se, rank, conditionNumber });
      expect(frames[n].events).toEqual(events);
    },
  );
  const [{ index, time, clusters, users, links }] = worldsOf(BUSY_UPA, [indices[99]]);
  expect(frames[99].world).toEqual({ index, time, clusters, users, links });
});

it('gives all its observables the same frames, from the first', async () => {
  const client = await startClient((await startServer({ pace: 'lockstep' })).url, {
    lockstep: true,
  });
  await sleep(20);
  const [frames, samples, event] = await Promise.all([
    lastValueFrom(client.frames$.pipe(first(50), toArray())),
    lastValueFrom(client.sinr$.pipe(first(50), toArray())),
    firstValueFrom(client.events$),
  ]);
  expect([indicesOf(frames), indicesOf(samples)]).toEqual([range(50), range(50)]);
  expect(event).toEqual(framesOf(BUSY, range(500)).flatMap(({ events }) => events)[0]);
});

it("holds a lock-step server while the loop's body runs", async () => {
  const server = await startServer({ pace: 'lockstep' });
  for await (const { index } of await startClient(server.url, { lockstep: true })) {
    await sleep(10);
    expect(server.status.nextIndex).toBe(index + 1);
    if (index === 3) break;
  }
});

it.each([
  [{}, 'realtime'],
  [{ lockstep: true, window: 8 }, 'lockstep'],
])('shows no frame from before a seek, with %o', async (options, pace) => {
  const client = await startClient((await startServer({ pace })).url, options);
  await take(client, 2);
  await sleep(30);
  await client.seek(1e6);
  const frames = await take(client, 3);
  expect(indicesOf(frames)).toEqual(range(3, 1e6));
  expect(frames[0].world.index).toBe(1e6);
});

it('pauses, steps and changes its selection', async () => {
  const client = await startClient((await startServer()).url);
  await client.pause();
  await client.select({ topics: ['sinr'], users: [2] });
  await client.seek(40);
  await client.step(2);
  const frames = await take(client, 2);
  expect(frames.map(({ index, userIds, H }) => [index, userIds, H])).toEqual([
    [40, [2], undefined],
    [41, [2], undefined],
  ]);
  expect(await client.setSpeed(3)).toMatchObject({ paused: true, speed: 3, nextIndex: 42 });
  expect((await client.resume()).paused).toBe(false);
});

it('says why it cannot connect', async () => {
  const server = await startServer({ token: 'secret' });
  const token = 'secret';
  await expect(connect(server.url)).rejects.toThrow('the token is missing or wrong');
  await expect(connect(server.url, { token, users: [9] })).rejects.toThrow(RefusalError);
  await expect(connect(server.url, { token, every: 0.5 })).rejects.toThrow(
    'every must be a whole number',
  );
  await expect(connect(server.url, { token, topics: ['H'] })).rejects.toThrow(
    '"H" is not one of the topics',
  );
  await server.close();
  await expect(connect(server.url)).rejects.toThrow('no server is listening there');
});

it('ends its loop when it is closed', async () => {
  const client = await startClient((await startServer({ pace: 'lockstep' })).url);
  const frames = take(client);
  client.close();
  expect(await frames).toEqual([]);
  await expect(client.pause()).rejects.toThrow('the client is closed');
});

describe('after a lost connection', () => {
  it('a viewer goes on with a restarted server', async () => {
    const server = await startServer();
    const client = await startClient(server.url);
    const states = [];
    client.connection$.subscribe((state) => states.push(state));
    await server.close();
    await startServer({ port: server.port }, { ...BUSY, users: { count: 2 } });
    for await (const frame of client) {
      if (frame.users !== 2) continue;
      expect([frame.discontinuity, frame.world.index, client.info.users]).toEqual([
        true,
        frame.index,
        2,
      ]);
      break;
    }
    expect(states).toEqual(['connected', 'reconnecting', 'connected']);
  });

  it('it gives up in the end, with the cause', async () => {
    const server = await startServer();
    const client = await startClient(server.url, { reconnectSeconds: 0.2 });
    await server.close();
    await expect(take(client)).rejects.toThrow('the server is shutting down');
  });

  it.each([1, 6])(
    'a lock-step client with a window of %i gets each frame once, though acknowledgements were lost',
    async (window) => {
      const relay = await startRelay((await startServer({ pace: 'lockstep' })).port);
      const seen = [];
      for await (const { index } of await startClient(relay.url, { lockstep: 'rx', window })) {
        if (seen.push(index) === 60) break;
        if (index % 20 === 5) {
          relay.cut();
          await sleep(150);
        } else if (index % 20 === 10) {
          relay.losing = true;
          setTimeout(() => {
            relay.cut();
            relay.losing = false;
          }, 30);
        }
      }
      expect(seen).toEqual(range(60));
    },
  );

  it('a lock-step client fails rather than go on without its place', async () => {
    const server = await startServer({ pace: 'lockstep', graceSeconds: 0 });
    const relay = await startRelay(server.port);
    const client = await startClient(relay.url, { lockstep: 'rx' });
    relay.refusing = true;
    relay.cut();
    await until(() => server.status.lockstepClients.length === 0);
    relay.refusing = false;
    await expect(take(client)).rejects.toThrow(
      new ConnectionError('"rx" was away too long, and has lost its lock-step place', true),
    );
  });
});
