import { expect, it } from 'vitest';
import { rawClient, startClient, startServer } from '../support/sockets.js';

it('logs who steers the timeline, and sums up a flood', async () => {
  const server = await startServer({ pace: 'lockstep' });
  const viewer = await rawClient(server.url);
  await viewer.ask({ pause: {} });
  const own = await startClient(server.url, { lockstep: 'a "b"' });
  await own.seek(70);
  await viewer.ask({ seek: { index: 5 } });
  const steered = () => server.logs.filter((line) => line.includes(' at 127.0.0.1:'));
  expect(steered()).toEqual([
    `viewer 1 at 127.0.0.1:${viewer.socket._socket.localPort} paused before frame 0`,
    expect.stringMatching(/^lock-step client "a \\"b\\"" at \S+ sought from frame 0 to frame 70$/),
  ]);
  for (let i = 0; i < 500; i++) viewer.send({ pause: {} });
  await viewer.ask({ setSpeed: { speed: 2 } });
  await server.close();
  expect(steered().length).toBeLessThan(40);
  expect(steered().at(-1)).toMatch(/^viewer 1 at \S+ set the speed to 2/);
});

it('lets only lock-step clients steer with readOnlyViewers', async () => {
  const server = await startServer({ pace: 'lockstep', readOnlyViewers: true });
  const viewer = await startClient(server.url);
  expect(viewer.status.readOnlyViewers).toBe(true);
  for (const verb of ['pause', 'resume', 'step', 'seek', 'setSpeed']) {
    await expect(viewer[verb](3)).rejects.toMatchObject({
      code: 'forbidden',
      message: expect.stringContaining('`readOnlyViewers`'),
    });
  }
  expect(server.status).toMatchObject({ paused: false, speed: 1, nextIndex: 0 });
  const own = await startClient(server.url, { lockstep: true });
  expect((await own.pause()).paused).toBe(true);
});

it('says why it closes on a message in too many fragments', async () => {
  const raw = await rawClient((await startServer({ pace: 'lockstep' })).url);
  for (let i = 0; i <= 2 ** 14; i++) raw.socket.send(Buffer.alloc(1), { fin: false });
  expect(await raw.closed).toEqual({
    code: 1008,
    reason: expect.stringContaining('16384 fragments'),
  });
});
