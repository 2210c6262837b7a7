// Under csi, a file gives the estimates, and so the SINR, that its stream had.
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, xlchan } from '../support/cli.js';
import { read, save } from '../support/files.js';
import { BUSY, bytesOf, framesOf } from '../support/frames.js';
import { mean, range } from '../support/stats.js';

const scenario = loadScenario(BUSY, { 'csi.ageSeconds': 0.0025 });
const parts = (frames) => frames.map(({ estimate, sinr }) => [estimate, sinr]);
const stored = (name) => save(scratch()(name), liveSource(scenario), 0, 5);

it.each(['a.npz', 'a.mat', 'a.mcap'])('%s keeps them through conversions', async (name) => {
  const [path, at] = [await stored(name), scratch()];
  await xlchan('convert', path, at('b.mcap'));
  await xlchan('convert', at('b.mcap'), at('c.npz'));
  for (const file of [path, at('b.mcap'), at('c.npz')])
    expect(parts((await read(file)).frames)).toEqual(parts(framesOf(scenario, range(5))));
});

it.each(['a.npz', 'a.mcap'])('%s at another SNR has the estimates of that SNR', async (name) => {
  const { frames } = await read(await stored(name), { snrDb: 5 });
  expect(parts(frames)).toEqual(parts(framesOf(loadScenario(scenario, { snrDb: 5 }), range(5))));
});

it('scaling H scales its estimate alike', async () => {
  const { frames, info } = await read(await stored('a.npz'), { normalize: true });
  const [wanted] = framesOf(scenario, [0]);
  expect(info.estimated).toBe(true);
  expect(frames[0].estimate[0] / frames[0].H[0]).toBeCloseTo(wanted.estimate[0] / wanted.H[0], 5);
});

it('an aged estimate is not made anew for an H that was edited', async () => {
  const path = await stored('a.mat');
  const bytes = readFileSync(path);
  const [{ H }] = framesOf(scenario, [2]);
  bytes.writeFloatLE(H[0] + 0.1, bytes.indexOf(bytesOf(H.subarray(0, 1))));
  writeFileSync(path, bytes);
  await expect(read(path, { snrDb: 5 })).rejects.toThrow(/frame 2 is not the one/);
});

it.each(['mcap', 'npz'])(
  'an .%s without estimates gives the SE that it was made with',
  async (kind) => {
    const [old, out] = [`test/fixtures/version-1-csi.${kind}`, scratch()('new.npz')];
    await xlchan('convert', old, out);
    for (const path of [old, out]) {
      const { frames } = await read(path, { condition: true });
      // As 79e76b1 printed it. With a known H it is 12.73.
      expect(mean(frames.map(({ se }) => se.mmse))).toBeCloseTo(12.20147, 4);
    }
    if (kind === 'mcap') expect((await xlchan('info', old, '--verify')).code).toBe(0);
  },
);
