import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { launch, scratch, startAsOnWindows, xlchan } from '../support/cli.js';
import { until } from '../support/sockets.js';

/** Each frame takes minutes. */
const HUGE = 'live --condition --set users.count=2048 --set array.elements=2048'.split(' ');

/** Its frames are made on another thread, and a signal nearly always comes in the middle of one. */
const COSTLY = 'live --condition --set users.count=384'.split(' ');

async function verifiedFrames(path) {
  const { code, stdout, stderr } = await xlchan('info', path, '--verify', '--json');
  expect([code, stderr]).toEqual([0, '']);
  return JSON.parse(stdout).frames;
}

it.each([
  ['SIGINT', 130, 'a.npz'],
  ['SIGTERM', 143, 'a.mcap'],
])('%s ends a long frame, and keeps the older file', async (signal, code, name) => {
  const path = scratch();
  writeFileSync(path(name), 'older');
  const job = startAsOnWindows(['run', ...HUGE, '--frames', 9, '--out', path(name), '--force']);
  await until(() => readdirSync(path()).length === 2);
  job.child.kill(signal);
  expect(await job.done).toMatchObject({
    code,
    stderr: `xlchan: stopped by ${signal} after 0 frames; nothing was saved\n`,
  });
  expect(readdirSync(path())).toEqual([name]);
  expect(readFileSync(path(name), 'utf8')).toBe('older');
});

it('ends a recording properly in the middle of a frame, with every frame before it', async () => {
  const path = scratch()('a.mcap');
  const job = startAsOnWindows(['run', ...COSTLY, '--frames', 1e9, '--out', path, '--compress']);
  await until(() => existsSync(path) && readFileSync(path).length > 1e6);
  job.child.kill('SIGINT');
  const { code, stderr } = await job.done;
  expect([code, stderr]).toEqual([
    130,
    `xlchan: stopped by SIGINT after ${await verifiedFrames(path)} frames, which are in ${path}\n`,
  ]);
});

it('ends a server in the middle of a frame, with a farewell and its recording', async () => {
  const path = scratch();
  writeFileSync(path('a.mcap'), 'older');
  const job = startAsOnWindows([
    'serve',
    ...COSTLY,
    '--port',
    0,
    '--record',
    path('a.mcap'),
    '--force',
  ]);
  const [url] = await until(() => /ws:\S+/.exec(job.output.stdout));
  const socket = new WebSocket(url);
  const closed = once(socket, 'close');
  await once(socket, 'open');
  await until(() => readFileSync(path('a.mcap')).length > 1e5);
  job.child.kill('SIGTERM');
  expect((await job.done).code).toBe(0);
  expect((await closed).map(String)).toEqual(['1001', 'the server is shutting down']);
  expect(readdirSync(path())).toEqual(['a.mcap']);
  expect(await verifiedFrames(path('a.mcap'))).toBeGreaterThan(0);
});

it("the library sets none of V8's flags in its host's process", async () => {
  const program = `
    import { cachedDataVersionTag as flags } from 'node:v8';
    const before = flags();
    const { emulate, sweep } = await import('xlchan');
    for await (const _ of emulate({ evolution: { axis: 'independent' } }, { frames: 1 }));
    await sweep('live', { trials: 1, workers: 1 });
    console.log(flags() === before);`;
  const job = launch(process.execPath, ['--input-type=module', '-e', program]);
  expect((await job.done).stdout).toBe('true\n');
});
