import { expect, it } from 'vitest';
import { packZstd } from '../../src/files/mcap/compression.js';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { xlchan } from '../support/cli.js';
import { read, save } from '../support/files.js';
import { exact } from '../support/frames.js';
import { python } from '../support/interop.js';
import { declareSize, overcount, rewrite } from '../support/rewritten.js';
import { SMALL, smallTrace } from '../support/small-trace.js';

const WHOLE = { same: true, worlds: 5, warnings: [] };

async function traces() {
  const { path } = await smallTrace();
  const [original, copy] = [path('whole.mcap'), path('new.mcap')];
  return {
    original,
    copy,
    run: (job, ...args) => python('rewritten.py', job, original, copy, ...args),
  };
}

it.each([
  ['NONE', 2 ** 20],
  ['NONE', 9000],
  ['ZSTD', 30_000],
  ['LZ4', 100_000],
])("both readers take what Python's writer makes with %s in chunks of %d", async (...layout) => {
  const { original, copy, run } = await traces();
  await run('rewrite', ...layout);
  const { frames, warnings } = await read(copy);
  expect([frames.map(exact), warnings]).toEqual([(await read(original)).frames.map(exact), []]);
  expect(await run('compare')).toEqual(WHOLE);
  expect(await run('damage')).toBeGreaterThan(0);
});

it('Python reads a trace that was written with --compress', async () => {
  const { original, copy, run } = await traces();
  await xlchan('convert', original, copy, '--compress');
  expect(await run('compare')).toEqual(WHOLE);
  expect(await run('damage')).toBeGreaterThan(0);
});

const bomb = () => Buffer.concat(Array(2048).fill(packZstd(new Uint8Array(2 ** 22))));
const failure = (cause) => ({ error: expect.stringContaining(cause) });

it.each([
  ['in any order', { chunkSize: 9000, arrange: (all) => all.toReversed() }, WHOLE],
  ['without indexes', { chunkSize: 9000, useChunkIndex: false, repeatChannels: false }, WHOLE],
  [
    'that lacks frames',
    { tamper: overcount },
    { warnings: [expect.stringContaining('counts 60 frames, but only 50')] },
  ],
  ['without chunks', { useChunks: false }, WHOLE],
  ['in an unknown compression', { compression: 'xz', pack: packZstd }, failure("with 'xz'")],
  ['that unpacks to 8 GiB', { compression: 'zstd', pack: bomb }, failure('damaged')],
])('Python reads a trace %s, or says why not', async (_, options, expected) => {
  const { original, copy, run } = await traces();
  await rewrite(original, copy, options);
  expect(await run('compare')).toMatchObject(expected);
});

it('Python refuses a file that merges different runs', async () => {
  const { original, copy, run } = await traces();
  await save(copy, liveSource(loadScenario(SMALL, { seed: 99 })), 50, 5);
  await rewrite([original, copy], copy);
  expect(await run('compare')).toEqual(failure('the header of a second trace'));
});

it('Python refuses a chunk that declares more than the limit', async () => {
  const { original, copy, run } = await traces();
  declareSize(await rewrite(original, copy, { compression: 'lz4' }), 2 ** 28 + 1);
  expect(await run('compare')).toEqual(failure('the limit for a compressed chunk is 256 MiB'));
});
