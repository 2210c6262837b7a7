import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { launch, scratch, serving } from '../support/cli.js';
import { read, save } from '../support/files.js';
import { BUSY, BUSY_UPA, bytesOf, EVERYTHING, framesOf } from '../support/frames.js';
import { python } from '../support/interop.js';
import { PYTHON } from '../support/python.js';
import { sleep, startRelay, startServer, until } from '../support/sockets.js';
import { range } from '../support/stats.js';

const run = (...args) => python('client_cases.py', ...args);
const lockstep = (options = {}, scenario = BUSY) =>
  startServer({ pace: 'lockstep', ...options }, scenario);

const described = (frames) =>
  frames.map(({ index, antennas, users, H, sinr, events }) => ({
    index,
    H: ['complex64', antennas, users, createHash('sha256').update(bytesOf(H)).digest('hex')],
    mmse: [...sinr.mmse],
    events: events.map(({ type, time }) => [type, time]),
  }));

describe('in lock-step', () => {
  it('two receivers of different speeds get the same frames', async () => {
    const { url } = await lockstep({ clients: 2 });
    const both = await Promise.all([run('follow', url, 60), run('follow', url, 60, '', 0.01)]);
    expect(both).toEqual(Array(2).fill(described(framesOf(BUSY, range(60)))));
  });

  it('a receiver that is killed and restarted misses no frame', async () => {
    const { url } = await lockstep();
    const killed = launch(PYTHON, ['test/interop/python/client_cases.py', 'die_at', url, 17]);
    await killed.done;
    expect(killed.child.signalCode).toBe('SIGKILL');
    expect(await run('follow', url, 5)).toEqual(described(framesOf(BUSY, range(5, 17))));
  });

  it('a receiver whose connection keeps breaking gets and scores each frame once', async () => {
    const server = await lockstep();
    const relay = await startRelay(server.port);
    const result = run('keep_scoring', relay.url, 600);
    for (const index of [50, 200, 350]) {
      await until(() => server.status.nextIndex > index);
      relay.losing = true;
      await sleep(20);
      relay.cut();
      relay.losing = false;
    }
    expect(await result).toEqual([range(600), 600]);
    expect(await run('watch_scores', server.url)).toEqual([['receiver', 600]]);
  });

  it('a receiver may stand still for longer than a keep-alive ping would allow', async () => {
    const server = await lockstep();
    const job = launch(PYTHON, [
      'test/interop/python/client_cases.py',
      'follow',
      server.url,
      50,
      '',
      0.01,
    ]);
    await until(() => server.status.nextIndex > 1);
    job.child.kill('SIGSTOP');
    await sleep(45_000);
    job.child.kill('SIGCONT');
    expect(JSON.parse((await job.done).stdout)).toEqual(described(framesOf(BUSY, range(50))));
    expect(server.logs.join()).not.toContain('cut off');
  });

  it('a stream that is forgotten gives up its place', async () => {
    expect(await run('forget', (await lockstep()).url)).toMatchObject([{ index: 1 }]);
  });

  it('a waveform comes back as Hx + n, after any number of mistakes', async () => {
    const [noiseDb, failures] = await run('waveform', (await lockstep()).url);
    expect(Math.abs(noiseDb)).toBeLessThan(0.1);
    expect(failures).toEqual([
      'RefusalError: x holds NaN at user 1, sample 7',
      'RefusalError: x must be 4 users × 9 samples, not 3 × 9',
      'InputError: bits must be 0 or 1, but the one at (0, 1) is 0.5',
      'RefusalError: scoring needs the link topic',
      'AttributeError: this frame has no SINR; subscribe to the topic "sinr"',
    ]);
  });
});

it('has every control', async () => {
  expect(await run('controls', (await startServer()).url)).toEqual([
    [5000, 5001, 5002],
    5010,
    [2, 0],
    [24, 2],
    [24, 3],
  ]);
});

it('lets one asyncio task steer while another receives', async () => {
  expect(await run('concurrently', (await lockstep()).url)).toEqual([73, [0, 0, 0, 0]]);
});

it('works in a notebook, with frames of 4 MiB', async () => {
  const { url } = await lockstep({}, { array: { elements: 8192 }, users: { count: 64 } });
  expect(await run('in_notebook', url)).toEqual([`${2 ** 22}`, '<Frame 1 at 0.001 s, 8192 x 64>']);
});

it('gets subcarriers, positions and gains, as NumPy does from an export', async () => {
  const archive = await save(scratch()('a.npz'), liveSource(loadScenario(EVERYTHING)), 0, 2);
  expect(await run('beyond_the_paper', (await lockstep({}, EVERYTHING)).url, archive)).toEqual([
    [2, 24, 4],
    [2, 0],
    true,
  ]);
});

it('says why it cannot connect', async () => {
  const causes = [
    /^StreamError.*HTTP 401/,
    /^RefusalError.*pace: "lockstep"/,
    /^RefusalError.*0 to 3, not 99/,
    /^InputError: '8psk' is not one/,
    /^TypeError: 'lock_step' is not one/,
  ];
  expect(await run('refusals', (await startServer({ token: 'secret' })).url)).toEqual(
    causes.map((cause) => expect.stringMatching(cause)),
  );
});

describe('traces', () => {
  const record = (scenario, frames) =>
    save(scratch()('run.mcap'), liveSource(loadScenario(scenario)), 0, frames);

  it('are read whole or in part, and end a replay', async () => {
    const old = 'test/fixtures/version-1.mcap';
    expect(await run('trace', old)).toEqual({
      frames: described((await read(old)).frames),
      warnings: [],
    });
    const path = await record(BUSY, 700);
    expect((await run('trace', path, 255, 513)).frames).toEqual(
      described(framesOf(BUSY, range(258, 255))),
    );
    const { url } = await serving('replay', path, '--pace', 'lockstep', '--from', 690);
    expect(await run('follow', url, 99)).toEqual(described(framesOf(BUSY, range(10, 690))));
  });

  it('give each kind of event its subject', async () => {
    const events = framesOf(BUSY_UPA, range(3000)).flatMap((frame) => frame.events);
    expect(new Set(events.map(({ type }) => type)).size).toBe(8);
    expect(await run('events', await record(BUSY_UPA, 3000))).toEqual(
      events.map(({ type, time, side, ownerId, cluster, link, scatterer, ...ids }) =>
        [
          type,
          time,
          cluster?.id ?? (link ?? ids).clusterId ?? (side === 'user' ? null : ownerId),
          (link ?? ids).userId ?? (side === 'user' ? ownerId : null),
          scatterer?.id ?? ids.scattererId,
          side,
        ].map((value) => value ?? null),
      ),
    );
  });

  it('lose no more to damage than they do in Node, and say so', async () => {
    const path = await record(BUSY, 700);
    const bytes = readFileSync(path);
    const middle = bytes.length >> 1;
    for (const damaged of [bytes.subarray(0, middle), bytes.with(middle, ~bytes[middle])]) {
      writeFileSync(path, damaged);
      expect(await run('trace', path)).toEqual({
        frames: described((await read(path)).frames),
        warnings: Array(2).fill(expect.stringContaining('damaged')),
      });
    }
    writeFileSync(path, bytes.subarray(0, 100));
    expect(await run('bad_traces', path, 'README.md')).toEqual([
      expect.stringMatching(/^TraceError.*no xlchan trace header/),
      'TraceError: README.md: this is not an .mcap trace',
    ]);
  });
});
