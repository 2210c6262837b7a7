import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { once } from 'node:events';
import { expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { launch, MAIN, scratch, stalling, startAsOnWindows, xlchan } from '../support/cli.js';
import { until } from '../support/sockets.js';

/** Each frame takes minutes. */
const HUGE = 'live --condition --set users.count=2048 --set array.elements=2048'.split(' ');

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
  const job = stalling('run', 'live', '--frames', 1e9, '--out', path, '--compress');
  await until(() => existsSync(path) && readFileSync(path).length > 1e6);
  await job.stall();
  job.child.kill('SIGINT');
  const { code, stderr } = await job.done;
  expect([code, stderr]).toEqual([
    130,
    `stalled\nxlchan: stopped by SIGINT after ${await verifiedFrames(path)} frames, which are in ${path}\n`,
  ]);
});

it('ends a server in the middle of a frame, with a farewell and its recording', async () => {
  const path = scratch();
  writeFileSync(path('a.mcap'), 'older');
  const job = stalling('serve', '--port', 0, '--record', path('a.mcap'), '--force');
  const [url] = await until(() => /ws:\S+/.exec(job.output.stdout));
  const socket = new WebSocket(url);
  const closed = once(socket, 'close');
  await once(socket, 'open');
  await job.stall();
  job.child.kill('SIGTERM');
  expect((await job.done).code).toBe(0);
  expect((await closed).map(String)).toEqual(['1001', 'the server is shutting down']);
  expect(readdirSync(path())).toEqual(['a.mcap']);
  expect(await verifiedFrames(path('a.mcap'))).toBeGreaterThan(0);
});

it('stops an idle server without the inspector, which can crash Node as a thread ends', async () => {
  const spy = `data:text/javascript,import{isMainThread}from'node:worker_threads';
    if(isMainThread)process.on('exit',()=>console.log(process.moduleLoadList.includes('NativeModule inspector')))`;
  const job = launch(process.execPath, [
    '--import',
    spy,
    MAIN,
    'serve',
    '--pace',
    'lockstep',
    '--port',
    0,
  ]);
  await until(() => job.output.stdout);
  job.child.kill('SIGINT');
  expect(await job.done).toMatchObject({ code: 0, stdout: expect.stringMatching(/\nfalse\n$/) });
});
