import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { launch, MAIN, scratch, serving, start, startAsOnWindows } from '../support/cli.js';
import { npy } from '../support/files.js';
import { pipedJob } from '../support/piped-job.js';
import { until } from '../support/sockets.js';

const SIZE = 1536;
const SETTINGS = [`users.count=${SIZE}`, `array.elements=${SIZE}`];
const HUGE = ['live', ...SETTINGS.flatMap((setting) => ['--set', setting])];

/** The largest size at which Ctrl-C must be quick. Its rank is slow to find, because its users come in equal pairs. */
function hugeArray(path) {
  const values = Float64Array.from({ length: 12 * 4096 * 256 }, (_, i) => Math.sin((i >> 1) ** 2));
  writeFileSync(path, npy([12, 4096, 256], values));
  return [path, '--axes', 'frame,antenna,user'];
}

const hasPart = (folder) => readdirSync(folder).some((name) => name.endsWith('.part'));

it('ends convert between two frames', async () => {
  const path = scratch();
  const job = startAsOnWindows(['convert', ...hugeArray(path('h.npy')), path('a.mat')]);
  await until(() => hasPart(path()));
  job.child.kill('SIGHUP');
  expect(await job.done).toMatchObject({
    code: 129,
    stderr: expect.stringMatching(/stopped by SIGHUP after \d frames?; nothing was saved\n$/),
  });
  expect(readdirSync(path())).toEqual(['h.npy']);
});

it('ends a replay that is being watched', async () => {
  const job = start('replay', 'test/fixtures/version-1.mcap', '--loop', '--port', 0);
  const [url] = await until(() => /ws:\S+/.exec(job.output.stdout));
  const watcher = start('watch', url, '--reconnect', 0);
  await until(() => watcher.output.stdout);
  job.child.kill('SIGINT');
  expect((await job.done).code).toBe(0);
});

it('ends propagate in the middle of a frame', async () => {
  const path = scratch();
  writeFileSync(path('x.cf32'), new Float32Array(2 * 2e5).fill(1));
  const flags = '--users 0 --sample-rate 1e8 --set array.elements=4096'.split(' ');
  const files = ['--in', path('x.cf32'), '--out', path('y.sigmf-meta')];
  const job = startAsOnWindows(['propagate', 'live', ...flags, ...files]);
  await until(() => hasPart(path()));
  job.child.kill('SIGTERM');
  expect(await job.done).toMatchObject({
    code: 143,
    stderr: expect.stringMatching(/stopped by SIGTERM; nothing was saved\n$/),
  });
  expect(readdirSync(path())).toEqual(['x.cf32']);
});

it('ends a sweep in the middle of a trial', async () => {
  const path = scratch();
  const grid = `--set array.elements=${SIZE} --vary users.count=2,${SIZE} --trials 4 --workers 1`;
  const job = startAsOnWindows(['sweep', 'live', ...grid.split(' '), '--out', path('a.csv')]);
  await sleep(3000);
  job.child.kill('SIGINT');
  expect(await job.done).toMatchObject({
    code: 130,
    stderr: expect.stringMatching(/stopped by SIGINT; the same command resumes it\n$/),
  });
  expect(hasPart(path())).toBe(false);
});

it('ends a command that has nothing to keep as the signal would', async () => {
  const path = scratch();
  const job = startAsOnWindows([
    'run',
    ...HUGE,
    '--frames',
    1e6,
    '--paths',
    '--out',
    path('a.npz'),
  ]);
  await sleep(1000);
  job.child.kill('SIGTERM');
  await job.done;
  expect([job.child.signalCode, existsSync(path('a.npz'))]).toEqual(['SIGTERM', false]);
  expect(hasPart(path())).toBe(false);
});

it('ends watch while nobody reads what it prints', async () => {
  const { url } = await serving('serve');
  const job = start('watch', url, '--json');
  await until(() => job.output.stdout);
  job.child.stdout.pause();
  await sleep(1000);
  job.child.kill('SIGTERM');
  await until(() => job.child.exitCode !== null);
  expect(job.child.exitCode).toBe(0);
});

it.each(['SIGINT', 'SIGTERM'])(
  "%s ends Python's engine in the middle of a frame",
  async (signal) => {
    const job = launch(process.execPath, [join(dirname(MAIN), 'piped/main.js')]);
    const order = { job: 'generate', scenario: 'live', set: SETTINGS, from: 0, frames: 9 };
    job.child.stdin.write(pipedJob({ ...order, condition: true }));
    await until(() => job.output.stdout.includes('"series"'));
    job.child.kill(signal);
    await job.done;
    expect(job.child.signalCode).toBe(signal);
  },
);
