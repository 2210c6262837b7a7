import { existsSync, statSync, writeFileSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { OutputFile } from '../../src/files/output-file.js';
import { launch, MAIN, scratch, serving, start, xlchan } from '../support/cli.js';
import { read } from '../support/files.js';
import { indicesOf, take } from '../support/frames.js';
import { sleep, startClient, startServer, until } from '../support/sockets.js';
import { CHUNK_FRAMES, expectGenuine, smallTrace } from '../support/small-trace.js';
import { range } from '../support/stats.js';

it('a trace cut anywhere gives every whole chunk before the cut, and a warning', async () => {
  const { path, bytes, startOf } = await smallTrace();
  // A chunk ends with its last frame, whose H is followed by its metrics and events.
  const certain = (size) =>
    range(4, 1).filter((chunk) => startOf(chunk * CHUNK_FRAMES) <= size).length * CHUNK_FRAMES;
  for (const size of [
    ...range(300).map((i) => Math.floor((i * bytes.length) / 300)),
    ...range(40, bytes.length - 40),
  ]) {
    writeFileSync(path('cut.mcap'), bytes.subarray(0, size));
    const result = await read(path('cut.mcap')).catch((error) => error);
    if (result instanceof Error) {
      expect([result.name, certain(size)]).toEqual(['InputError', 0]);
      continue;
    }
    const { frames, warnings } = result;
    expect(frames.length).toBeGreaterThanOrEqual(certain(size));
    expect(indicesOf(frames)).toEqual(range(frames.length));
    expectGenuine(frames);
    expect(warnings).toEqual([
      expect.stringContaining(
        `it has frames 0 to ${frames.length - 1}, and any later ones are missing`,
      ),
    ]);
  }
});

it('a flipped byte anywhere costs at most its chunk, and never gives a wrong number', async () => {
  const { path, bytes, flip } = await smallTrace();
  const { info } = await read(path('whole.mcap'));
  const spread = range(400).map((i) => Math.floor((i * bytes.length) / 400));
  for (const at of [...range(100), ...spread, ...range(60, bytes.length - 60)]) {
    flip(at);
    const result = await read(path('hurt.mcap'));
    expect([50, 50 - CHUNK_FRAMES], `byte ${at}`).toContain(result.frames.length);
    expect(result.info).toEqual(info);
    expectGenuine(result.frames);
    if (result.frames.length < 50)
      expect(result.warnings.join()).toMatch(/frames \d+ to \d+ are missing/);
  }
});

it('a recording that is killed keeps all but its last second', async () => {
  const path = scratch()('run.mcap');
  const server = await serving('serve', '--record', path, '--pace', 'lockstep');
  await take(await startClient(server.url, { lockstep: true }), 150);
  await sleep(1000);
  server.child.kill('SIGKILL');
  await server.done;
  const { frames, warnings } = await read(path);
  expect(indicesOf(frames)).toEqual(range(150));
  expect(warnings[0]).toContain('it was not finished');
  expect(await xlchan('info', path)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('150: 0 to 149'),
  });
});

it.each([
  ['SIGINT', 'serve live --port 0 --record', 0],
  ['SIGTERM', 'serve live --port 0 --record', 0],
  ['SIGINT', 'run live --frames 1e9 --out', 130],
  ['SIGTERM', 'run live --frames 1e9 --out', 143],
])('%s finishes the file of "%s"', async (signal, line, code) => {
  const path = scratch()('run.mcap');
  const job = start(...line.split(' '), path);
  await until(() => existsSync(path) && statSync(path).size > 1e6);
  job.child.kill(signal);
  expect((await job.done).code).toBe(code);
  expect(await xlchan('info', path, '--verify')).toMatchObject({ code: 0, stderr: '' });
});

it.each(['serve live --port 0 --record', 'run live --frames 1e9 --out'])(
  'a full disk stops "%s", and leaves a trace that opens',
  async (line) => {
    const path = scratch()('run.mcap');
    // A limit on file size fails a write partway, as a full disk does, and needs no privileges.
    const { code, stderr } = await launch('sh', [
      '-c',
      'ulimit -f 12000; exec "$@"',
      'sh',
      process.execPath,
      MAIN,
      ...line.split(' '),
      path,
    ]).done;
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(
        /xlchan: cannot write .*too large.*the frames before this point are saved\n$/,
      ),
    ]);
    const { frames, warnings } = await read(path);
    expect(frames.length * 256 * 16 * 8).toBeGreaterThan(statSync(path).size - 3e6);
    expect([indicesOf(frames), warnings.length]).toEqual([range(frames.length), 1]);
  },
);

it('a slow disk slows the run, which says so and drops nothing', async () => {
  const write = OutputFile.prototype.writeInBackground;
  const slow = vi
    .spyOn(OutputFile.prototype, 'writeInBackground')
    .mockImplementation(async function (...args) {
      await sleep(300);
      return write.apply(this, args);
    });
  onTestFinished(() => slow.mockRestore());
  const path = scratch()('run.mcap');
  const server = await startServer({ pace: 'fast', record: path });
  await until(() => server.logs.some((line) => line.includes('the disk is slowing the run down')));
  const made = server.status.nextIndex;
  expect(made).toBeLessThanOrEqual(256 * (slow.mock.calls.length + 2));
  await server.close();
  expect(indicesOf((await read(path)).frames)).toEqual(range(made));
});

it('replay goes on past a damaged chunk, info --verify finds it, and convert repairs it', async () => {
  const { path, flip, startOf } = await smallTrace();
  flip(startOf(23));
  const left = [...range(20), ...range(20, 30)];
  const server = await serving('replay', path('hurt.mcap'), '--pace', 'lockstep');
  const frames = await take(await startClient(server.url, { lockstep: true }));
  expect(indicesOf(frames)).toEqual(left);
  expect(frames[20]).toMatchObject({ discontinuity: true, world: { index: 30 } });
  expect(server.output.stderr).toContain('frames 20 to 29 are missing');
  expect(await xlchan('info', path('hurt.mcap'), '--verify')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('20 to 29'),
  });

  for (const name of ['mended.mcap', 'mended.npz']) {
    expect((await xlchan('convert', path('hurt.mcap'), path(name))).code).toBe(0);
    const { code, stdout } = await xlchan('info', path(name), '--verify', '--json');
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      {
        ranges: [
          [0, 19],
          [30, 49],
        ],
        warnings: [],
        regenerated: { identical: 40 },
      },
    ]);
  }
});
