import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, serving, xlchan } from '../support/cli.js';
import { read, save } from '../support/files.js';
import { EVERYTHING, framesOf, meanSquaredGap, multiply, take } from '../support/frames.js';
import { startClient, startServer } from '../support/sockets.js';
import { range } from '../support/stats.js';

const pick = (values, rows, chosen) =>
  chosen.flatMap((row) => [
    ...values.subarray((row * values.length) / rows, ((row + 1) * values.length) / rows),
  ]);

async function first(options) {
  const client = await startClient((await startServer({ pace: 'lockstep' }, EVERYTHING)).url, {
    lockstep: true,
    ...options,
  });
  return { client, frame: (await take(client, 1))[0] };
}

it('sends the chosen subcarriers, with the samples that they have among all', async () => {
  const link = { truth: true };
  const [{ frame: all }, { frame, client }] = [
    await first({ link }),
    await first({ link, subcarriers: [2, 0] }),
  ];
  expect([frame.subcarriers, frame.subcarrierIds]).toEqual([2, [2, 0]]);
  for (const of of [
    (f) => f.H,
    (f) => f.estimate,
    (f) => f.sinr.zf,
    (f) => f.link.y,
    (f) => f.link.yPilots,
    (f) => f.link.bits,
  ])
    expect([...of(frame)]).toEqual(pick(of(all), 3, [2, 0]));
  const part = (values) => values.subarray(values.length / 2);
  const clean = multiply(part(frame.H), part(frame.link.x), 4);
  expect(
    meanSquaredGap(part(await client.transmit(frame, frame.link.x, { noise: false })), clean),
  ).toBeLessThan(1e-13);
  expect(await client.score(frame, { bits: frame.link.bits })).toMatchObject({
    subcarrierIds: [2, 0],
    total: { symbols: 128, submitted: { ber: [0, 0, 0, 0] } },
  });
  await expect(client.select({ subcarriers: [3] })).rejects.toThrow('from 0 to 2');
});

it("sends the chosen users' estimates to a receiver, and scores the built-in ones by them", async () => {
  const [[whole], { frame, client }] = [
    framesOf(EVERYTHING, [0]),
    await first({ users: [3, 1], topics: ['link'], link: { truth: true } }),
  ];
  expect([frame.H, [...frame.estimate]]).toEqual([
    undefined,
    range(3 * 24).flatMap((row) => pick(whole.estimate, 3 * 24 * 4, [4 * row + 3, 4 * row + 1])),
  ]);
  expect(await client.score(frame, { bits: frame.link.bits })).toMatchObject({ estimated: true });
});

it("sends the chosen users' positions and gains", async () => {
  const [[whole], { frame, client }] = [framesOf(EVERYTHING, [0]), await first({ users: [3, 1] })];
  expect(client.info.unequalUsers).toBe(true);
  for (const key of ['userPositions', 'userGains'])
    expect([...frame[key]]).toEqual(pick(whole[key], 4, [3, 1]));
});

it('replays a trace as it was live, and measures it anew with the estimate', async () => {
  const path = await save(scratch()('a.mcap'), liveSource(loadScenario(EVERYTHING)), 0, 400);
  const stream = async ({ url }) =>
    take(await startClient(url, { lockstep: true, worldEvery: 50 }), 400);
  // toEqual would take seconds over so many worlds and events.
  deepStrictEqual(
    await stream(await serving('replay', path, '--pace', 'lockstep')),
    await stream(await startServer({ pace: 'lockstep' }, EVERYTHING)),
  );
  expect((await xlchan('info', path, '--verify')).code).toBe(0);
  const { frames } = await read(path, { snrDb: 10, frames: 20 });
  expect(frames.map(({ sinr }) => sinr)).toEqual(
    framesOf({ ...EVERYTHING, snrDb: 10 }, range(20)).map(({ sinr }) => sinr),
  );
});

it.each(['a.npz', 'a.mat'])('reads %s back, with the SINR of its estimates', async (name) => {
  const path = scratch();
  await save(path(name), liveSource(loadScenario(EVERYTHING)), 5, 3);
  await xlchan('convert', path(name), path('b.jsonl'));
  const [wanted] = framesOf(EVERYTHING, [5]);
  const line = JSON.parse(readFileSync(path('b.jsonl'), 'utf8').split('\n')[0]);
  expect([line.sinr.mmse.flat(), line.userPositions.flat(), line.userGains]).toEqual([
    [...wanted.sinr.mmse],
    [...wanted.userPositions],
    [...wanted.userGains],
  ]);
});
