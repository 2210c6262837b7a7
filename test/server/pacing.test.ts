import { describe, expect, it } from 'vitest';
import { take } from '../support/frames.js';
import { rawClient, sleep, startClient, startServer, until } from '../support/sockets.js';
import { range } from '../support/stats.js';

it('says when it falls behind the clock', async () => {
  const server = await startServer({ speed: 1e6 });
  const client = await rawClient(server.url);
  await until(() =>
    client.messages.some(({ status }) => status?.behind && status.lagSeconds > 0.1),
  );
  expect(server.logs[0]).toContain('falling behind');
});

it('makes a client that stops reading lose its oldest frames, and tells it how many', async () => {
  const server = await startServer({ pace: 'fast', queueBytes: 200_000 }, 'live');
  const slow = await rawClient(server.url);
  await slow.ask({ subscribe: {} });
  slow.socket.pause();
  // Far more than the socket buffers hold, and all of it made while the slow client reads nothing.
  const last = server.status.nextIndex + 1500;
  const other = await startClient(server.url, { topics: ['sinr'] });
  for await (const { index } of other) if (index >= last) break;
  const { nextIndex } = await other.pause();
  slow.socket.resume();
  await until(() => slow.indices().at(-1) === nextIndex - 1);
  const { deliveries } = slow;
  deliveries.slice(1).forEach(({ frame, dropped, world, discontinuity }, n) => {
    expect(frame.index - deliveries[n].frame.index - 1).toBe(dropped);
    expect([discontinuity, world?.index]).toEqual(
      dropped > 0 ? [true, frame.index] : [false, undefined],
    );
  });
  const lastGap = deliveries.findLastIndex(({ dropped }) => dropped > 0);
  expect(lastGap).toBeGreaterThan(0);
  expect(deliveries.length - lastGap).toBeLessThanOrEqual(200_000 / (256 * 16 * 8));
});

describe('lock-step', () => {
  const lockstep = (options = {}) => startServer({ pace: 'lockstep', ...options });
  const join = async (server, lockstepName, more = {}) => {
    const client = await rawClient(server.url);
    return Object.assign(client, {
      reply: await client.ask({ subscribe: { lockstepName, ...more } }),
    });
  };
  /** The timeline gets to `index`, and stays there. */
  const expectRestingAt = async (server, index) => {
    await until(() => server.status.nextIndex >= index);
    await sleep(40);
    expect(server.status.nextIndex).toBe(index);
  };

  it('waits for all its clients, starts at frame 0, and names whom it waits for', async () => {
    const server = await lockstep({ clients: 2 });
    const quick = await join(server, 'quick', { window: 8 });
    await expectRestingAt(server, 0);
    expect(server.status.missingClients).toBe(1);
    const slow = await join(server, 'slow', { window: 2 });
    await expectRestingAt(server, 2);
    await slow.ask({ ack: { sequence: 1 } });
    await expectRestingAt(server, 3);
    expect([quick.indices(), slow.indices()]).toEqual([range(3), range(3)]);
    expect(server.status.lockstepClients).toEqual([
      { name: 'quick', connected: true, awaited: false },
      { name: 'slow', connected: true, awaited: true },
    ]);
    await until(() => server.logs.includes('waiting for "slow" before frame 3'));
  });

  it('drops nothing, however small the queue, and is not held up by a viewer', async () => {
    const server = await lockstep({ queueBytes: 1 });
    const viewer = await rawClient(server.url);
    await viewer.ask({ subscribe: { window: 1 } });
    const frames = await take(await startClient(server.url, { lockstep: true, window: 16 }), 300);
    expect(frames.map(({ index }) => index)).toEqual(range(300));
    expect(viewer.indices()).toEqual([0]);
  });

  it('forgets a client that leaves cleanly, and waits when none is left', async () => {
    const server = await lockstep({ clients: 2 });
    const [a, b] = [await join(server, 'a'), await join(server, 'b', { window: 5 })];
    await expectRestingAt(server, 1);
    a.socket.close(1000);
    await expectRestingAt(server, 5);
    b.socket.close(1000);
    await until(() => server.status.lockstepClients.length === 0);
    await expectRestingAt(server, 5);
  });

  it('resumes a client that died at its first unacknowledged frame', async () => {
    const server = await lockstep();
    const first = await join(server, 'rx', { window: 4 });
    await until(() => first.deliveries.length === 4);
    await first.ask({ ack: { sequence: 2 } });
    await expectRestingAt(server, 6);
    first.socket.terminate();
    await until(() => server.status.lockstepClients[0].connected === false);
    const second = await join(server, 'rx', { window: 4 });
    await until(() => second.deliveries.length === 4);
    expect(second.indices()).toEqual([2, 3, 4, 5]);
    expect(second.deliveries[0]).toMatchObject({ sequence: 3, dropped: 0, world: { index: 2 } });
  });

  it("gives up a dead client's place after the grace period", async () => {
    const server = await lockstep({ clients: 2, graceSeconds: 0.2 });
    const dead = await join(server, 'dead');
    await join(server, 'alive', { window: 3 });
    dead.socket.terminate();
    await expectRestingAt(server, 3);
    expect(server.logs).toContain('lock-step client "dead" did not return, and has lost its place');
  });

  it('refuses a name that is in use', async () => {
    const server = await lockstep();
    await join(server, 'rx');
    expect((await join(server, 'rx')).reply.refusal.code).toBe('name-taken');
  });

  it('lets only lock-step clients seek while any is attached', async () => {
    const server = await lockstep();
    const viewer = await rawClient(server.url);
    expect((await viewer.ask({ seek: { index: 5 } })).refusal).toBeFalsy();
    const receiver = await join(server, 'rx');
    await until(() => receiver.deliveries.length === 1);
    expect((await viewer.ask({ seek: { index: 9 } })).refusal.code).toBe('forbidden');
    await receiver.ask({ seek: { index: 70 } });
    await receiver.ask({ ack: { sequence: 1 } });
    await expectRestingAt(server, 71);
    expect(receiver.indices()).toEqual([5, 70]);
  });
});
