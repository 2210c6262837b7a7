import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { emulate, loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, xlchan } from '../support/cli.js';
import { read, save } from '../support/files.js';
import { BUSY, take } from '../support/frames.js';
import { EVERYTHING_SPREAD, expectPathsSumToH } from '../support/paths.js';

const scenario = loadScenario(EVERYTHING_SPREAD, { 'evolution.stepSeconds': 0.02 });
const pathsOf = (frames) => frames.map(({ paths }) => paths);

it('a trace holds paths, or makes them again, and both give the same export', async () => {
  const path = scratch();
  await save(path('with.mcap'), liveSource(scenario, { paths: true }), 3, 30);
  await save(path('without.mcap'), liveSource(scenario), 3, 30);
  const live = pathsOf(await take(emulate(scenario, { paths: true, from: 3, frames: 30 })));
  expect(pathsOf((await read(path('with.mcap'))).frames)).toEqual(live);
  expect(pathsOf((await read(path('without.mcap'), { paths: true })).frames)).toEqual(live);

  const [verified] = await Promise.all([
    xlchan('info', path('with.mcap'), '--verify'),
    xlchan('convert', path('with.mcap'), path('a.npz')),
    xlchan('convert', path('without.mcap'), path('b.npz'), '--paths'),
  ]);
  expect(verified.stdout).toMatch(/with paths.*all 30 frames agree/s);
  expect(readFileSync(path('a.npz')).includes('path_gains.npy')).toBe(true);
  expect(readFileSync(path('a.npz')).equals(readFileSync(path('b.npz')))).toBe(true);
});

it('a trace of the first release gives its paths', async () => {
  const { frames, info } = await read('test/fixtures/version-1.mcap', { paths: true });
  expect(frames).toHaveLength(40);
  for (const frame of frames) expectPathsSumToH(frame, info.scenario);
});

it('a channel from elsewhere has one path for each user', async () => {
  const { frames } = await read('test/fixtures/numpy.npy', { paths: true });
  expect(frames[0].paths.map(({ clusterId }) => clusterId)).toEqual([-3, -3, -3]);
  for (const frame of frames) expectPathsSumToH(frame, {});
});

it('refuses to make paths again from a scenario that did not give the frames', async () => {
  const source = liveSource(loadScenario(BUSY));
  const info = { ...source.info, scenario: loadScenario(BUSY, { seed: 2 }) };
  const path = await save(scratch()('a.mcap'), { ...source, info }, 0, 2);
  await expect(read(path, { paths: true })).rejects.toThrow(
    'frame 0 is not the one that its scenario gives',
  );
});

it('refuses --paths for a file that cannot hold them', async () => {
  const out = scratch()('a.npy');
  const { code, stderr } = await xlchan('run', 'live', '--frames', 1, '--paths', '--out', out);
  expect([code, stderr, existsSync(out)]).toEqual([
    2,
    'xlchan: --paths needs an .npz, .mat or .mcap file to write\n',
    false,
  ]);
});
