import { readFileSync } from 'node:fs';
import { lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openStored } from '../../src/files/open.js';
import { emulate, loadScenario, replay } from '../../src/index.js';
import { serveSource } from '../../src/server/server.js';
import { liveSource } from '../../src/stream/live-source.js';
import { jsonLines, scratch, xlchan } from '../support/cli.js';
import { read, save } from '../support/files.js';
import { BUSY, BUSY_UPA, framesOf, indicesOf, take } from '../support/frames.js';
import { rawClient, sleep, startClient, startServer, until } from '../support/sockets.js';
import { range } from '../support/stats.js';

const record = (scenario, from, frames) =>
  save(scratch()('run.mcap'), liveSource(loadScenario(scenario)), from, frames);

async function startReplay(path, options = {}) {
  const source = await openStored(path);
  const server = await serveSource(source, { port: 0, ...options });
  onTestFinished(() => server.close().then(() => source.close()));
  return server;
}

describe.each([
  ['a UPA', BUSY_UPA, {}],
  ['a world with every frame', BUSY, { worldEvery: 1 }],
  ['some users and frames', BUSY, { users: [2, 0], every: 7, worldEvery: 3 }],
  ['the array axis', { ...BUSY, evolution: { axis: 'array' } }, { worldEvery: 1 }],
  ['the independent axis', { ...BUSY, evolution: { axis: 'independent' } }, {}],
])('with %s', (_, scenario, selection) => {
  it('a client gets the same bytes from a replay as live, also after seeks', async () => {
    const session = async ({ url }) => {
      const client = await rawClient(url);
      await client.ask({ pause: {} });
      await client.ask({ subscribe: selection });
      for (const [index, frames] of [
        [100, 316],
        [777, 43],
        [350, 8],
      ]) {
        await client.ask({ seek: { index } });
        await client.ask({ step: { frames } });
        await until(
          () =>
            index + frames - client.indices().at(-1) <= (selection.every ?? 1) &&
            client.indices().at(-1) < index + frames,
        );
      }
      return [client.hello.info, ...client.deliveries.map(({ bytes }) => bytes.toString('base64'))];
    };
    const replayed = await session(await startReplay(await record(scenario, 100, 900)));
    expect(replayed.length).toBeGreaterThan(50);
    expect(replayed).toEqual(await session(await startServer({}, scenario)));
  });
});

it('the library replays a trace as it emulates a scenario', async () => {
  const stream = await replay(await record(BUSY, 0, 700), { from: 650 });
  onTestFinished(() => stream.close());
  expect(stream.info).toEqual(emulate(BUSY).info);
  expect(await lastValueFrom(stream.frames$.pipe(toArray()))).toEqual(
    framesOf(BUSY, range(50, 650)),
  );
});

it('computes the metrics again for another noise', async () => {
  const { frames, info } = await read(await record(BUSY, 0, 5), { snrDb: 3, condition: true });
  expect(frames).toEqual(framesOf({ ...BUSY, snrDb: 3 }, range(5), { condition: true }));
  expect(info.scenario.snrDb).toBe(3);
});

it.each([
  ['realtime', {}],
  ['fast', {}],
  ['lockstep', { lockstep: true }],
])(
  "at %s pace it waits for a client, whose stream ends with the trace's",
  async (pace, options) => {
    const { url } = await startReplay(await record(BUSY, 10, 150), { pace, from: 20 });
    await sleep(50);
    expect(indicesOf(await take(await startClient(url, options)))).toEqual(range(140, 20));
  },
);

it('lets a client that stays open seek back from the end', async () => {
  const client = await startClient((await startReplay(await record(BUSY, 0, 20))).url, {
    keepOpen: true,
  });
  await take(client, 20);
  await until(() => client.status.ended);
  await expect(client.seek(20)).rejects.toThrow('from 0 to 19');
  await client.seek(18);
  expect(indicesOf(await take(client, 2))).toEqual([18, 19]);
});

it('loops, with a fresh world at each start', async () => {
  const { url } = await startReplay(await record(BUSY, 5, 3), { loop: true });
  const frames = await take(await startClient(url), 7);
  expect(frames.map(({ index, world }) => [index, world?.index])).toEqual(
    [5, 6, 7, 5, 6, 7, 5].map((index) => [index, index === 5 ? 5 : undefined]),
  );
});

it('records each frame that a server made once, through seeks both ways', async () => {
  const path = scratch()('run.mcap');
  const server = await startServer({ pace: 'lockstep', record: path, workers: 2 });
  const client = await startClient(server.url, { lockstep: true });
  for (const index of [50, 1000, 45]) {
    await client.seek(index);
    await take(client, 10);
  }
  await server.close();
  const { frames, warnings } = await read(path, { from: 45 });
  expect(frames).toEqual(framesOf(BUSY, [...range(15, 45), ...range(10, 1000)]));
  expect(warnings).toEqual([]);
});

it('opens the version 1 trace that every release must open, and makes the same channel again', async () => {
  const path = 'test/fixtures/version-1.mcap';
  const { frames, warnings } = await read(path);
  const stored = jsonLines(readFileSync('test/fixtures/version-1.jsonl', 'utf8'));
  expect(frames.map(({ index, sinr, events }) => [index, [...sinr.mmse], events])).toEqual(
    stored.map(({ index, sinr, events }) => [index, sinr.mmse, events]),
  );
  expect(warnings).toEqual([]);
  expect(await xlchan('info', path, '--verify')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('all 40 frames agree'),
  });
});
