import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { computeMetrics, loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { jsonLines, scratch, serving, xlchan } from '../support/cli.js';
import { expectSample, fileOf, npy, read, save } from '../support/files.js';
import { BUSY_UPA, framesOf, take } from '../support/frames.js';
import { startClient } from '../support/sockets.js';
import { mean, range } from '../support/stats.js';

it.each(['numpy.npy', 'numpy-packed.npz', 'scipy.mat', 'scipy-packed.mat', 'big-endian.mat'])(
  'reads %s',
  async (name) => {
    const axes = name.endsWith('.mat') ? 'frame,antenna,user' : undefined;
    expectSample((await read(`test/fixtures/${name}`, { axes })).frames);
  },
);

it('reads axes in any order, in C or Fortran order', async () => {
  const names = ['frame', 'subcarrier', 'antenna', 'user'];
  const path = scratch()('h.npy');
  const lengths = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 4, maxLength: 4 });
  const property = fc.asyncProperty(
    fc.shuffledSubarray(range(4), { minLength: 4 }),
    lengths,
    fc.boolean(),
    async (order, sizes, fortran) => {
      // Each entry's digits are its four indices.
      const codes = (axes) =>
        axes.reduce(
          (values, axis) =>
            values.flatMap((value) => range(sizes[axis]).map((i) => value + i * 10 ** axis)),
          [0],
        );
      writeFileSync(
        path,
        npy(
          order.map((axis) => sizes[axis]),
          codes(fortran ? order.toReversed() : order),
          fortran,
        ),
      );
      const { frames } = await read(path, { axes: order.map((axis) => names[axis]).join() });
      expect(frames.flatMap(({ H }) => [...H])).toEqual(
        codes(range(4)).flatMap((code) => [code, 0]),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

it.each(['npz', 'mat'])(
  'reads its own .%s back with the indices, noise, positions and scenario',
  async (extension) => {
    const scenario = loadScenario(BUSY_UPA, {
      snrDb: 11,
      pilotFraction: 0.5,
      'evolution.stepSeconds': 0.02,
    });
    const source = liveSource(scenario);
    const { frames, info } = await read(await save(scratch()(`a.${extension}`), source, 70, 9));
    expect(info).toEqual({ ...source.info, evolving: false });
    expect(frames).toEqual(
      framesOf(scenario, range(9, 70)).map((frame) => ({ ...frame, events: [] })),
    );
  },
);

it('convert prints the shape as understood, and takes the noise from --snr-db without rescaling H', async () => {
  const out = scratch()('out.jsonl');
  const { stderr } = await xlchan(
    'convert',
    fileOf(npy([2, 1, 2], [3, 1, 4, 0]), 'H.NPY'),
    out,
    '--axes',
    'Antennas, user, frame',
    '--snr-db',
    '-10',
  );
  expect(stderr).toContain('the array, float64, as 2 antennas × 1 user × 2 frames');
  expect(jsonLines(readFileSync(out, 'utf8')).map(({ sinr }) => sinr.mrc)).toEqual([[2.5], [0.1]]);
});

it('serves a channel with subcarriers, each with its own SINR', async () => {
  const values = range(24).map((i) => Math.sin(i * i));
  const { url } = await serving(
    'replay',
    fileOf(npy([2, 2, 3, 2], values)),
    '--snr-db',
    0,
    '--pilot-fraction',
    0,
  );
  const [, frame] = await take(await startClient(url, { users: [1] }));
  const each = [12, 18].map((at) => {
    const H = Float32Array.from(values.slice(at, at + 6).flatMap((value) => [value, 0]));
    return computeMetrics({ H, antennas: 3, users: 2, noiseVariance: 1 });
  });
  expect(frame).toMatchObject({
    index: 1,
    subcarriers: 2,
    users: 1,
    sinr: { zf: Float64Array.from(each, ({ sinr }) => sinr.zf[1]) },
  });
  expect(frame.se.mmse).toBeCloseTo(mean(each.map(({ se }) => se.mmse)), 12);
  expect(frame.H).toEqual(
    Float32Array.from([13, 15, 17, 19, 21, 23].flatMap((at) => [values[at], 0])),
  );
});

const v73 = Buffer.from(`${'MATLAB 7.3 MAT-file'.padEnd(124)}\x00\x02IM`.padEnd(600), 'latin1');

it.each(
  [
    [npy([2, 2, 2], [1, 1, 1, 1, 1, 1, NaN, 1]), {}, 'holds NaN at frame 1, antenna 1, user 0'],
    [npy([1, 2], [1, 1e39]), {}, 'too large for float32'],
    [v73, {}, 'starts as a MAT-file does, but is cut or damaged'],
    [npy([4], range(4)), {}, 'has 1 axes (4); name them with `axes`'],
    [
      npy([2, 2], range(4)),
      { axes: 'frame,antenna,user' },
      'has 2 axes (2 × 2), but `axes` names 3',
    ],
    [npy([2, 2], range(4)), { axes: 'antena,user' }, 'did you mean "antenna"?'],
    [npy([2, 2], range(4)), { axes: 'antenna,_' }, 'its length is not 1'],
    [npy([2, 2], range(4)), { variable: 'G' }, 'no variable "G"'],
    [npy([0, 2], []), {}, 'is empty'],
    [npy([1e9, 256, 32], [1]), {}, 'is cut short'],
    [
      npy([4, 5000], [1]),
      {},
      'users must be a whole number from 1 to 2048, not 5000; `axes` gives another order',
    ],
    [Buffer.concat([npy([1, 1], [1]), npy([1, 1], [2])]), {}, 'saved one after another'],
    ['', {}, 'the file is empty'],
    ['1,2\n3,4\n', {}, 'not an .mcap, .npy, .npz, .mat, HDF5 or netCDF file'],
  ].map(([content, options, message]) => ({ content, options, message })),
)('says: $message', async ({ content, options, message }) => {
  await expect(read(fileOf(content), options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});

it('refuses a .mat past 2 GiB before starting, and names the way out', async () => {
  const path = scratch();
  const { code, stderr } = await xlchan('run', 'live', '--frames', 65_536, '--out', path('a.mat'));
  expect([code, readdirSync(path())]).toEqual([2, []]);
  expect(stderr).toContain('write .npz or .mcap instead, or at most 65535 frames');
});
