// What a score covers: its SNR, its stretch of the stream, and the program that it belongs to.
import { expect, it, onTestFinished, vi } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { scoreCaveat } from '../../src/signal/link/score-caveat.js';
import { BUSY, take } from '../support/frames.js';
import { startClient, startServer, until } from '../support/sockets.js';

const ZEROS = { bits: new Uint8Array(4 * 128) };

it("a block at an SNR of its own is that of a stream at that SNR, and leaves the frame's SINR alone", async () => {
  const first = async (snrDb, link) => {
    const server = await startServer({ pace: 'lockstep' }, { ...BUSY, snrDb });
    const client = await startClient(server.url, { lockstep: true, link });
    const [frame] = await take(client, 1);
    return { ...frame, score: await client.score(frame, ZEROS) };
  };
  const [own, low, high] = await Promise.all([
    first(30, { snrDb: 0 }),
    first(0, {}),
    first(30, {}),
  ]);
  expect(own.link).toEqual({ ...low.link, settings: { ...low.link.settings, snrDb: 0 } });
  expect([own.link.noiseVariance, high.link.noiseVariance]).toEqual([1, 0.001]);
  expect([own.score.total, own.sinr]).toEqual([low.score.total, high.sinr]);
  await expect(first(30, { snrDb: NaN })).rejects.toThrow(
    "the link's SNR must be from -200 to 200 dB",
  );
});

it('a restarted program is warned of the totals that it inherits, and can reset them', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const server = await startServer({ pace: 'lockstep' });
  const join = () => startClient(server.url, { lockstep: 'mine', link: {}, every: 2 });
  const scoreNext = async (client) => client.score((await take(client, 1))[0], ZEROS);

  const old = await join();
  for (let i = 0; i < 2; i++) await scoreNext(old);
  expect(await scoreNext(old)).toMatchObject({
    seconds: 0.005,
    caveat: expect.stringContaining('too little of one world'),
  });
  expect(warn).not.toHaveBeenCalled();
  old.close({ keepPlace: true });
  await until(() => !server.status.lockstepClients[0].connected);

  const restarted = await join();
  await scoreNext(restarted);
  expect((await scoreNext(restarted)).total.frames).toBeGreaterThan(3);
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/include 3 frames from an earlier program.*resetScores/)],
  ]);
  await restarted.resetScores();
  expect(await scoreNext(restarted)).toMatchObject({ total: { frames: 1 }, seconds: 0.001 });
});

it.each([
  ['live', {}, 100, 100, "0.018 of a cluster's mean lifetimes"],
  ['live', {}, 600, 600_000, undefined],
  ['live', {}, 2, 600_000, 'with a frame in each'],
  ['live', { 'evolution.axis': 'array' }, 6000, 6000, undefined],
  ['live', { 'evolution.axis': 'independent' }, 20, 20, 'too few worlds'],
  ['live', { 'evolution.axis': 'independent' }, 100, 100, undefined],
  ['paper-static', {}, 1e6, 1e6, 'whose clusters never change'],
])(
  'a score of %s with %j, of %i frames in %i steps, has the caveat %s',
  (preset, set, frames, steps, words) => {
    expect(scoreCaveat(loadScenario(preset, set), frames, steps)).toEqual(
      words && expect.stringContaining(words),
    );
  },
);
