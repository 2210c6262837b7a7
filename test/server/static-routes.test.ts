import { expect, it } from 'vitest';
import { BUSY, framesOf, take } from '../support/frames.js';
import { rawClient, startClient, startServer, until } from '../support/sockets.js';
import { range } from '../support/stats.js';

it('serves the page without the token, and nothing else', async () => {
  const { port } = await startServer({ token: 'secret' });
  const get = (path, options = {}) => fetch(`http://127.0.0.1:${port}${path}`, options);
  expect(await (await get('/?a')).text()).toContain('<title>xlchan</title>');
  expect((await get('/main.js')).headers.get('content-type')).toContain('text/javascript');
  expect(await (await get('/access?token=wrong')).json()).toEqual({ authorized: false });
  const refused = [
    get('/..%2f..%2fpackage.json'),
    get('/', { method: 'POST' }),
    get('/', { headers: { origin: 'http://example.com' } }),
  ];
  expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([404, 405, 403]);
});

it('reports its health to anyone, and its figures to those with the token', async () => {
  const server = await startServer({ token: 'secret' });
  const get = (path) => fetch(`http://127.0.0.1:${server.port}${path}`);
  expect([(await get('/healthz')).status, (await get('/metrics')).status]).toEqual([200, 401]);
  const client = await startClient(server.url, { token: 'secret', window: 1, maxQueuedFrames: 1 });
  await until(() => server.status.droppedFrames > 10);
  const { nextIndex, droppedFrames } = await client.pause();
  expect((await (await get('/metrics?token=secret')).text()).split('\n')).toEqual(
    expect.arrayContaining([
      `xlchan_frames_total ${nextIndex}`,
      `xlchan_lateness_seconds_count ${nextIndex}`,
      `xlchan_dropped_frames_total ${droppedFrames}`,
      'xlchan_clients 1',
    ]),
  );
});

it('gives a viewer that draws the newest frame, with every event since its last', async () => {
  const server = await startServer({ pace: 'lockstep' });
  const viewer = await startClient(server.url, { newest: true });
  const slow = await rawClient(server.url);
  await slow.ask({ subscribe: { window: 1, maxQueuedFrames: 1 } });
  await take(await startClient(server.url, { lockstep: true }), 300);
  await until(() => server.status.nextIndex === 300);
  const [first, second] = await take(viewer, 2);
  expect([first.index, second.index, second.dropped, second.discontinuity]).toEqual([
    0,
    299,
    0,
    false,
  ]);
  expect(second.events).toEqual(framesOf(BUSY, range(300)).flatMap(({ events }) => events));
  expect(server.status.droppedFrames).toBe(298);
  expect((await take(await startClient(server.url, { newest: true }), 1))[0].index).toBe(299);
});
