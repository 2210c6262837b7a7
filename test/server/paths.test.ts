import { deepStrictEqual } from 'node:assert';
import { expect, it } from 'vitest';
import { emulate, loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, serving } from '../support/cli.js';
import { save } from '../support/files.js';
import { take } from '../support/frames.js';
import { EVERYTHING_SPREAD, expectPathsSumToH } from '../support/paths.js';
import { rawClient, startClient, startServer, until } from '../support/sockets.js';

const scenario = loadScenario(EVERYTHING_SPREAD, { 'evolution.stepSeconds': 0.02 });
const topics = ['channel', 'paths'];
const lockstep = (clients = 1) => startServer({ pace: 'lockstep', clients }, scenario);
const pathsOf = (frames) => frames.map(({ paths }) => paths);

it("sends a lock-step client the library's paths, which sum to H", async () => {
  const client = await startClient((await lockstep()).url, { lockstep: true, topics });
  const frames = await take(client, 30);
  for (const frame of frames) expectPathsSumToH(frame, scenario);
  deepStrictEqual(pathsOf(frames), pathsOf(await take(emulate(scenario, { paths: true }), 30)));
});

it('sends a viewer the paths of its users, in its order, whatever frames it skips', async () => {
  const { url } = await startServer({ speed: 10 }, scenario);
  const client = await startClient(url, { topics, users: [3, 1], subcarriers: [3, 0], every: 3 });
  for (const frame of await take(client, 5)) {
    expect([...new Set(frame.paths.map(({ userId }) => userId))]).toEqual([3, 1]);
    expectPathsSumToH(frame, scenario);
  }
});

it('follows a change of users and a seek backwards', async () => {
  const { url } = await lockstep();
  const client = await startClient(url, { lockstep: true, topics, users: [0] });
  const seen = [];
  for await (const frame of client) {
    expectPathsSumToH(frame, scenario);
    if (seen.push([frame.index, ...frame.userIds]) === 5) break;
    if (seen.length === 2) await client.select({ topics, users: [2] });
    if (seen.length === 3) await client.seek(0);
  }
  expect(seen.join(' ')).toBe('0,0 1,0 2,2 0,2 1,2');
});

it('sends the other clients the same bytes, whether or not one asks for paths', async () => {
  const heard = async (topics) => {
    const { url } = await lockstep(2);
    const [plain, other] = [await rawClient(url), await rawClient(url)];
    await other.ask({ subscribe: { lockstepName: 'other', window: 10, topics, users: [2] } });
    await plain.ask({ subscribe: { lockstepName: 'plain', window: 10 } });
    await until(() => plain.deliveries.length === 10 && other.deliveries.length === 10);
    return [plain.deliveries.map(({ bytes }) => bytes), other.deliveries[9].frame];
  };
  const [[alone], [beside, { paths, channel }]] = [
    await heard(['TOPIC_SINR']),
    await heard(['TOPIC_PATHS']),
  ];
  deepStrictEqual(beside, alone);
  // A path carries only its region's gains.
  const sizes = paths.paths.map(({ rows, columns }) => rows * columns);
  expect(paths.gains.length).toBe(8 * sizes.reduce((a, b) => a + b));
  expect([Math.min(...sizes) < 24, channel.length]).toEqual([true, 0]);
});

it('replays the paths of a trace as they were live', async () => {
  const path = await save(scratch()('a.mcap'), liveSource(scenario), 5, 40);
  const { url } = await serving('replay', path, '--pace', 'lockstep');
  const frames = await take(await startClient(url, { lockstep: true, topics }));
  const live = await take(emulate(scenario, { paths: true, from: 5, frames: 40 }));
  deepStrictEqual(pathsOf(frames), pathsOf(live));
});

it('refuses the paths of an imported H with subcarriers, and goes on serving', async () => {
  const path = await save(scratch()('a.npy'), liveSource(scenario), 0, 3);
  const { url } = await serving('replay', path, '--pace', 'lockstep');
  await expect(startClient(url, { lockstep: true, topics })).rejects.toThrow(
    'its H has 4 subcarriers, which do not tell the delays',
  );
  expect(await take(await startClient(url, { lockstep: true }))).toHaveLength(3);
});

it('gives the paths of any frame on request, and says why it cannot', async () => {
  const client = await startClient((await lockstep()).url);
  const [{ paths }] = await take(emulate(scenario, { paths: true, from: 77 }), 1);
  deepStrictEqual(await client.pathsAt(77), paths);
  deepStrictEqual(
    await client.pathsAt(77, [2]),
    paths.filter(({ userId }) => userId === 2),
  );
  await expect(client.pathsAt(0, [4])).rejects.toThrow(
    'each user must be a whole number from 0 to 3',
  );
  await expect(client.pathsAt(2e12)).rejects.toThrow('the frame must be');
});
