import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputFile } from '../../src/files/input-file.js';
import { scanChunks } from '../../src/files/mcap/chunks.js';
import { openStored } from '../../src/files/open.js';
import { InputError, loadScenario } from '../../src/index.js';
import { frameStream } from '../../src/stream/frame-stream.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch } from '../support/cli.js';
import { expectSample, read, save } from '../support/files.js';
import { BUSY } from '../support/frames.js';

const MAX_GROWTH_BYTES = 400e6;
/** Each starts a thread. */
const HDF5_RUNS = 40;
const AXES = 'frame,antenna,user';
const TINY = loadScenario(BUSY, { 'array.elements': 3, 'users.count': 2 });

const fixture = (name) => async () => readFileSync(`test/fixtures/${name}`);
const exported = (name) => async () =>
  readFileSync(await save(scratch()(name), liveSource(TINY), 3, 4));

/** A checksum of 0 means none, which lets the damage through to the decoders. */
async function unguardedTrace() {
  const file = new InputFile('test/fixtures/version-1.mcap');
  const bytes = file.read(0, file.size);
  for (const { offset } of scanChunks(file)) bytes.writeUInt32LE(0, offset + 33);
  file.close();
  return bytes;
}

it.each([
  ['.npy', fixture('numpy.npy')],
  ['a compressed .npz', fixture('numpy-packed.npz')],
  ['our .npz', exported('a.npz')],
  ['.mat', fixture('scipy.mat'), undefined, AXES],
  ['a compressed .mat', fixture('scipy-packed.mat'), undefined, AXES],
  ['our .mat', exported('a.mat')],
  ['a struct', fixture('struct.mat'), undefined, AXES],
  ['a cell array', fixture('cells.mat')],
  ['MAT v4', fixture('version-4.mat')],
  ['long doubles', fixture('long.npy')],
  ['classic netCDF', fixture('classic.nc')],
  ['netCDF-4', fixture('version-4.nc'), HDF5_RUNS],
  ['MAT v7.3', fixture('version-73.mat'), HDF5_RUNS, AXES],
  ['.mcap', fixture('version-1.mcap')],
  ['.mcap without checksums', unguardedTrace],
])(
  'damage to %s gives frames or a clean error, in bounded memory',
  async (_, sample, runs = 500, axes = undefined) => {
    const original = await sample();
    const path = scratch()('damaged');
    const before = process.memoryUsage.rss();
    const nearEnd = fc.nat(Math.min(300, original.length - 1));
    const place = fc.oneof(
      fc.nat(original.length - 1),
      nearEnd,
      nearEnd.map((back) => original.length - 1 - back),
    );
    const patch = fc.oneof(
      fc.uint8Array({ minLength: 1, maxLength: 4 }),
      fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [57, 57, 57]),
    );
    const outcomes = { read: 0, refused: 0 };
    const property = fc.asyncProperty(
      fc.array(fc.tuple(place, patch), { minLength: 1, maxLength: 4 }),
      fc.option(place, { freq: 2 }),
      async (edits, cut) => {
        const bytes = Buffer.from(original);
        for (const [at, values] of edits) Buffer.from(values).copy(bytes, at);
        writeFileSync(path, bytes.subarray(0, cut ?? undefined));
        let source;
        try {
          source = await openStored(path, { axes, warn: () => undefined });
          source.check();
          const readWorld = source.worldReader();
          for await (const { index } of frameStream(source)) await readWorld(index);
          outcomes.read++;
        } catch (error) {
          if (!(error instanceof InputError && error.message.startsWith(path))) throw error;
          outcomes.refused++;
        } finally {
          source?.close();
        }
        expect(process.memoryUsage.rss() - before).toBeLessThan(MAX_GROWTH_BYTES);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? runs) });
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(0);
  },
);

// Without checksums, no reader can tell a changed number from the right one. It can always tell a cut.
it.each([
  ['h5py.h5', 'cut or changed', HDF5_RUNS],
  ['version-73.mat', 'cut', HDF5_RUNS / 4],
  ['version-4.nc', 'cut', HDF5_RUNS / 4],
  ['cells.mat', 'cut', 300],
  ['struct.mat', 'cut', 300],
  ['version-4.mat', 'cut', 300],
  ['classic.nc', 'cut', 300],
  ['long.npy', 'cut', 300],
])('%s, when %s, gives the right H or an error', async (name, how, numRuns) => {
  const original = readFileSync(`test/fixtures/${name}`);
  const path = scratch()(name);
  const place = fc.noBias(fc.nat(original.length - 1));
  const flip = how === 'cut' ? fc.constant(null) : fc.option(fc.integer({ min: 1, max: 255 }));
  const property = fc.asyncProperty(place, flip, async (at, bits) => {
    writeFileSync(path, bits ? original.with(at, original[at] ^ bits) : original.subarray(0, at));
    const result = await read(path).catch((error) => error);
    if (result.frames) expectSample(result.frames, { count: name === 'version-4.mat' ? 1 : 4 });
    else
      expect(result).toMatchObject({ name: 'InputError', message: expect.stringContaining(path) });
  });
  await fc.assert(property, { seed: 1, numRuns });
});
