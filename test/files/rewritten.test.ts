import { readFileSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import lz4 from 'lz4js';
import { describe, expect, it } from 'vitest';
import { packZstd } from '../../src/files/mcap/compression.js';
import { openStored } from '../../src/files/open.js';
import { InputError, loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, xlchan } from '../support/cli.js';
import { read, save } from '../support/files.js';
import { exact, indicesOf, take } from '../support/frames.js';
import { declareSize, overcount, rewrite } from '../support/rewritten.js';
import { expectGenuine, SMALL, smallTrace } from '../support/small-trace.js';
import { startClient, startServer } from '../support/sockets.js';
import { range } from '../support/stats.js';

const MAX_GROWTH_BYTES = 400e6;

/** The world state of each frame that is there, read backwards so that each is a seek. */
async function worldsIn(path) {
  const source = await openStored(path, { warn() {} });
  try {
    source.check();
    const readWorld = source.worldReader();
    const worlds = new Map();
    for (const { first, end } of source.ranges.all.toReversed())
      for (let index = end - 1; index >= first; index--) worlds.set(index, await readWorld(index));
    return worlds;
  } finally {
    source.close();
  }
}

async function expectSame(path, original) {
  const { frames, warnings } = await read(path);
  expect(warnings).toEqual([]);
  expect(frames.map(exact)).toEqual((await read(original)).frames.map(exact));
  expect(await worldsIn(path)).toEqual(await worldsIn(original));
}

const byTopic = (all) => all.toSorted((a, b) => a.topic.localeCompare(b.topic));

describe('a trace that another tool wrote again', () => {
  it.each([
    ['in one chunk', {}],
    ['in small chunks', { chunkSize: 9000 }],
    ['with a chunk for each message, under our name', { chunkSize: 1, library: 'xlchan 0.2.0' }],
    ['with zstd', { compression: 'zstd', chunkSize: 30_000 }],
    ['with lz4', { compression: 'lz4', chunkSize: 30_000 }],
    ['topic by topic', { chunkSize: 9000, arrange: byTopic }],
    ['backwards', { chunkSize: 9000, arrange: (all) => all.toReversed() }],
    ['with every message twice', { chunkSize: 9000, arrange: (all) => [...all, ...all] }],
    ['without indexes', { compression: 'zstd', useMessageIndex: false, useChunkIndex: false }],
  ])('%s gives the same frames and world states', async (_, options) => {
    const { path } = await smallTrace();
    await expectSame(
      await rewrite(path('whole.mcap'), path('new.mcap'), options),
      path('whole.mcap'),
    );
  });

  it.each([
    ['that does not evolve', liveSource(loadScenario(SMALL, { evolution: null }))],
    ['without world states', { ...liveSource(SMALL), worldReader: () => async () => undefined }],
  ])('reads whole for a long stream %s', async (_, source) => {
    const path = scratch();
    const original = await save(path('a.mcap'), source, 7, 300);
    await expectSame(await rewrite(original, path('b.mcap'), { chunkSize: 50_000 }), original);
  });

  it('is verified, and converted from any frame', async () => {
    const { path } = await smallTrace();
    await rewrite(path('whole.mcap'), path('new.mcap'), { compression: 'zstd', chunkSize: 9000 });
    expect(await xlchan('info', path('new.mcap'), '--verify')).toMatchObject({
      code: 0,
      stderr: '',
    });
    await xlchan('convert', path('new.mcap'), path('a.mcap'), '--from', 23);
    await expectSame(path('a.mcap'), await save(path('b.mcap'), liveSource(SMALL), 23, 27));
  });

  it('warns of fewer frames than its summary counts', async () => {
    const { path } = await smallTrace();
    await rewrite(path('whole.mcap'), path('new.mcap'), { tamper: overcount });
    expect((await read(path('new.mcap'))).warnings).toEqual([
      expect.stringContaining('its summary counts 60 frames, but only 50 were found'),
    ]);
  });

  it('leaves out the frames whose link weights were in a damaged chunk', async () => {
    const { path } = await smallTrace();
    let weights;
    const arrange = (all) => {
      weights = all.find(({ topic }) => topic === '/xlchan/link_weights').data;
      return all;
    };
    const bytes = readFileSync(
      await rewrite(path('whole.mcap'), path('new.mcap'), { chunkSize: 1, arrange }),
    );
    bytes[bytes.indexOf(weights)] ^= 1;
    writeFileSync(path('new.mcap'), bytes);
    expect((await read(path('new.mcap'))).warnings).toEqual([
      expect.stringMatching(/the chunk at byte \d+ is damaged/),
      expect.stringContaining('are left out, since their world states are lost'),
    ]);
  });

  it.each([
    [
      { compression: 'brotli', pack: (data) => data },
      /chunk at byte \d+ is compressed with "brotli"/,
    ],
    [{ useChunks: false }, /its messages are not in chunks/],
  ])('is refused with the cause if it cannot be read: %o', async (options, cause) => {
    const { path } = await smallTrace();
    await expect(
      read(await rewrite(path('whole.mcap'), path('new.mcap'), options)),
    ).rejects.toThrow(cause);
  });

  it('is refused if it merges different runs', async () => {
    const { path } = await smallTrace();
    await save(path('other.mcap'), liveSource(loadScenario(SMALL, { seed: 99 })), 50, 5);
    await rewrite([path('whole.mcap'), path('other.mcap')], path('new.mcap'));
    await expect(read(path('new.mcap'))).rejects.toThrow('the header of a second trace');
  });
});

describe.each([
  ['zstd', packZstd],
  ['lz4', lz4.compress],
])('a %s chunk', (compression, pack) => {
  it('that declares more than the limit is refused', async () => {
    const { path } = await smallTrace();
    await rewrite(path('whole.mcap'), path('new.mcap'), { compression });
    await expect(read(declareSize(path('new.mcap'), 2 ** 28 + 1))).rejects.toThrow(
      'declares 268435457 bytes, and the limit for a compressed chunk is 256 MiB',
    );
  });

  it('that unpacks to 8 GiB more than it declares takes no such memory', async () => {
    const { path } = await smallTrace();
    const bomb = () => Buffer.concat(Array(2048).fill(pack(new Uint8Array(2 ** 22))));
    await rewrite(path('whole.mcap'), path('new.mcap'), { compression, pack: bomb });
    const before = process.memoryUsage.rss();
    await expect(read(path('new.mcap'))).rejects.toThrow('damaged');
    expect(process.memoryUsage.rss() - before).toBeLessThan(MAX_GROWTH_BYTES);
  });
});

it.each(['none', 'zstd', 'lz4', '--compress'])(
  'a cut or corrupt trace (%s) gives the right frames and worlds, and names any loss',
  async (compression) => {
    const { path } = await smallTrace();
    if (compression === '--compress')
      await xlchan('convert', path('whole.mcap'), path('new.mcap'), '--compress');
    else
      await rewrite(path('whole.mcap'), path('new.mcap'), {
        compression: compression === 'none' ? undefined : compression,
        chunkSize: 20_000,
      });
    const original = readFileSync(path('new.mcap'));
    const worlds = await worldsIn(path('whole.mcap'));
    const last = original.length - 1;
    const place = fc.oneof(
      fc.nat(last),
      fc.nat(200),
      fc.nat(2000).map((back) => last - back),
    );
    const changes = fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 3 });
    const before = process.memoryUsage.rss();
    await fc.assert(
      fc.asyncProperty(
        changes,
        fc.option(place, { freq: 2, nil: undefined }),
        async (edits, cut) => {
          const bytes = Buffer.from(original);
          for (const [at, value] of edits) bytes[at] = value;
          writeFileSync(path('hurt.mcap'), bytes.subarray(0, cut));
          const result = await read(path('hurt.mcap')).catch((error) => error);
          if (result instanceof Error) return void expect(result).toBeInstanceOf(InputError);
          expectGenuine(result.frames);
          if (result.frames.length < 50) expect(result.warnings).not.toEqual([]);
          if (result.frames.length === 0) return;
          for (const [index, world] of await worldsIn(path('hurt.mcap')))
            expect(JSON.stringify(world)).toBe(JSON.stringify(worlds.get(index)));
        },
      ),
      { seed: 1, numRuns: 60 },
    );
    expect(process.memoryUsage.rss() - before).toBeLessThan(MAX_GROWTH_BYTES);
  },
);

describe('--compress', () => {
  it('gives a smaller trace of the same frames', async () => {
    const path = scratch();
    await xlchan('run', 'live', '--frames', 20, '--out', path('a.mcap'));
    await xlchan('run', 'live', '--frames', 20, '--out', path('b.mcap'), '--compress');
    await expectSame(path('b.mcap'), path('a.mcap'));
    expect(statSync(path('b.mcap')).size).toBeLessThan(statSync(path('a.mcap')).size);
  });

  it("applies to a server's recording", async () => {
    const record = scratch()('run.mcap');
    const server = await startServer({ record, compress: true, pace: 'lockstep' }, SMALL);
    await take(await startClient(server.url, { lockstep: true }), 30);
    await server.close();
    const frames = (await read(record)).frames.slice(0, 30);
    expect([indicesOf(frames), readFileSync(record).includes('zstd')]).toEqual([range(30), true]);
    expectGenuine(frames);
  });

  it.each([
    ['run live --frames 1', 'needs an .mcap file'],
    ['serve --port 0', 'needs --record'],
  ])('is refused by "%s", which writes no trace', async (line, cause) => {
    expect(await xlchan(...line.split(' '), '--compress')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(cause),
    });
  });
});
