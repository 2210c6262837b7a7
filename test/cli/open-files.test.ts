import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratch, SMALL_SCENARIO, startAsOnWindows } from '../support/cli.js';
import { indicesOf } from '../support/frames.js';
import { expectSample, read } from '../support/files.js';

/** Runs a command with its temporary files in `path()`, and gives its exit code. */
async function asOnWindows(path, ...args) {
  const { code, stderr } = await startAsOnWindows(args, { TMPDIR: path(), TEMP: path() }).done;
  expect(stderr).not.toContain('refused');
  return code;
}

it('closes a recording to name it, and goes on writing', async () => {
  const path = scratch();
  for (const from of [0, 5]) {
    const flags = ['--from', from, '--frames', 3, '--out', path('a.mcap'), '--force'];
    expect(await asOnWindows(path, 'run', ...SMALL_SCENARIO, ...flags)).toBe(0);
    const { frames, warnings } = await read(path('a.mcap'));
    expect([indicesOf(frames), warnings]).toEqual([[from, from + 1, from + 2], []]);
  }
});

it('closes what it has unpacked', async () => {
  const path = scratch();
  copyFileSync('test/fixtures/numpy-packed.npz', path('a.npz'));
  writeFileSync(path('b.npz'), 'old');
  const flags = ['--axes', 'frame,antenna,user', '--force'];
  expect(await asOnWindows(path, 'convert', path('a.npz'), path('b.npz'), ...flags)).toBe(0);
  expect(readdirSync(path())).toEqual(['a.npz', 'b.npz']);
  expectSample((await read(path('b.npz'))).frames);
});

it('closes a signal to replace an older one', async () => {
  const path = scratch();
  const sent = new Float32Array(200).fill(1);
  writeFileSync(path('x.cf32'), sent);
  writeFileSync(path('y.cf32'), sent);
  const flags = '--users 0 --antennas 0 --sample-rate 1e6 --force'.split(' ');
  const files = ['--in', path('x.cf32'), '--out', path('y.cf32')];
  expect(await asOnWindows(path, 'propagate', 'live', ...flags, ...files)).toBe(0);
  expect(readFileSync(path('y.cf32'))).not.toEqual(Buffer.from(sent.buffer));
});

it('closes a file to remove it after a failure', async () => {
  const path = scratch();
  mkdirSync(path('a.sigmf-data'));
  const flags = ['--frames', 1, '--out', path('a.sigmf-meta')];
  expect(await asOnWindows(path, 'run', ...SMALL_SCENARIO, ...flags)).toBe(2);
  expect(readdirSync(path())).toEqual(['a.sigmf-data']);
});
