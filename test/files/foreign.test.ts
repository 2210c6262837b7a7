import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { scratch, xlchan } from '../support/cli.js';
import { expectSample, fileOf, npy, npz, read } from '../support/files.js';
import { range } from '../support/stats.js';

const entriesOf = ({ frames }) => frames.flatMap(({ H }) => [...H]);

it.each([
  ['h5py.h5', 4],
  ['version-73.mat', 4, 'frame,antenna,user'],
  ['cells.mat', 4],
  ['struct.mat', 4, 'frame,antenna,user'],
  ['version-4.mat', 1],
  ['classic.nc', 4],
  ['version-4.nc', 4],
  ['long.npy', 4],
])('reads %s', async (name, count, axes) => {
  expectSample((await read(`test/fixtures/${name}`, { axes })).frames, { count });
});

it.each(['scipy.mat', 'version-73.mat', 'struct.mat'])(
  'refuses %s without its axes, and offers both orders',
  async (name) => {
    await expect(read(`test/fixtures/${name}`)).rejects.toThrow(
      /axes: "antenna,user,frame"` for 4 antennas × 5 users × 3 frames, or `axes: "frame,antenna,user"` for 4 frames/,
    );
  },
);

it('joins parts and merges axes that share a name, wherever they stand', async () => {
  const names = ['frame', 'frame', 'antenna', 'user', 'user', 'part'];
  const path = scratch()('h.npy');
  const property = fc.asyncProperty(
    fc.shuffledSubarray(range(6), { minLength: 6 }),
    fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 5, maxLength: 5 }),
    fc.boolean(),
    async (order, lengths, fortran) => {
      const sizes = [...lengths, 2];
      // Each entry's digits are its six indices.
      const codes = (axes) =>
        axes.reduce(
          (values, axis) =>
            values.flatMap((value) => range(sizes[axis]).map((i) => value + i * 10 ** axis)),
          [1e6],
        );
      const shape = order.map((axis) => sizes[axis]);
      writeFileSync(path, npy(shape, codes(fortran ? order.toReversed() : order), fortran));
      const found = await read(path, { axes: order.map((axis) => names[axis]).join() });
      const wanted = [...new Set(names)].flatMap((name) =>
        order.filter((axis) => names[axis] === name),
      );
      expect(entriesOf(found)).toEqual(codes(wanted));
      expect(found.info.users).toBe(sizes[3] * sizes[4]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

it('warns of an H that is real, and names both ways to give its other part', async () => {
  const path = fileOf(npy([1, 1, 2], [0.6, 0.8]));
  expect((await read(path)).warnings).toEqual([expect.stringMatching(/part.*`imaginary`/)]);
  expect((await read(path, { axes: 'antenna,user,part' })).warnings).toEqual([]);
});

// Two antennas and two users, whose powers are 25 and 100 times 10⁻¹².
const weak = () => fileOf(npy([2, 2], [3e-6, 6e-6, 4e-6, 8e-6]));

it.each([
  [true, [3, 6, 4, 8].map((value) => value / Math.sqrt(62.5))],
  ['users', [0.6, 0.6, 0.8, 0.8]],
])('normalize: %s gives a mean power of 1', async (normalize, wanted) => {
  expect(entriesOf(await read(weak(), { normalize }))).toEqual(
    wanted.flatMap((value) => [expect.closeTo(value, 6), 0]),
  );
});

const reported = async (...args) => {
  const { stdout, stderr } = await xlchan('info', ...args, '--json');
  return { snrDb: JSON.parse(stdout).snrDb, warned: stderr.includes('and not') };
};

it('a channel without noise gets it 30 dB under its mean power, in any units', async () => {
  const [faint, strong] = await Promise.all(
    [1e-6, 1e3].map((unit) =>
      read(
        fileOf(
          npy(
            [2, 2],
            [3, 1, 4, 8].map((x) => x * unit),
          ),
        ),
      ),
    ),
  );
  expect(faint.info.noiseVariance / 45e-12).toBeCloseTo(1e-3, 9);
  expect(faint.frames[0].se.mmse).toBeCloseTo(strong.frames[0].se.mmse, 4);
  expect(await reported(weak())).toEqual({ snrDb: expect.closeTo(30, 5), warned: false });
});

it('a stated SNR is for unit power; info gives the SNR that results, and its advice mends that', async () => {
  const plain = await xlchan('info', weak(), '--snr-db', 30, '--json');
  expect(JSON.parse(plain.stdout).snrDb).toBeCloseTo(30 + 10 * Math.log10(62.5e-12), 5);
  expect(plain.stderr).toContain('the SNR is -72.0 dB and not 30.0 dB; --normalize');
  const scaled = await xlchan('info', weak(), '--snr-db', 30, '--normalize');
  expect(scaled.stdout).toContain('an SNR of 30.0 dB');
  expect(scaled.stderr).not.toContain('and not');
});

it.each(['b.npz', 'b.mat', 'b.mcap'])('%s keeps the noise, and any warning of it', async (name) => {
  const out = scratch()(name);
  await xlchan('convert', weak(), out);
  expect(await reported(out)).toEqual({ snrDb: expect.closeTo(30, 5), warned: false });
  await xlchan('convert', weak(), out, '--snr-db', 20, '--force');
  expect(await reported(out)).toEqual({ snrDb: expect.closeTo(-82.04, 2), warned: true });
  if (name !== 'b.mcap')
    expect(await reported(out, '--normalize')).toEqual({
      snrDb: expect.closeTo(20, 5),
      warned: false,
    });
});

it('leaves out all the frames with a NaN as its error advises, or those that are not asked for', async () => {
  const [path, out] = [fileOf(npy([6, 1, 1], [1, 2, NaN, 4, NaN, 6])), scratch()('out.npy')];
  const { stderr } = await xlchan('convert', path, out);
  expect(stderr).toMatch(/NaN at frame 2.*--skip-missing\n$/);
  for (const [flags, wanted] of [
    ['--skip-missing', [1, 0, 2, 0, 4, 0, 6, 0]],
    ['--frames 2', [1, 0, 2, 0]],
    ['--from 5', [6, 0]],
  ]) {
    expect((await xlchan('convert', path, out, '--force', ...flags.split(' '))).code).toBe(0);
    expect(entriesOf(await read(out))).toEqual(wanted);
  }
  const infinite = fileOf(npy([2, 1, 1], [1, Infinity]));
  await expect(read(infinite, { skipMissing: true })).rejects.toThrow(/an infinity.*no signal$/);
});

it.each([
  ['H_r', 'H_i'],
  ['Hr', 'Hi'],
  ['csi.R', 'csi.I'],
])('joins %s and %s', async (real, imaginary) => {
  const arrays = { [imaginary]: npy([2, 2], [5, 6, 7, 8]), [real]: npy([2, 2], [1, 2, 3, 4]) };
  expect(entriesOf(await read(fileOf(npz(arrays))))).toEqual([1, 5, 2, 6, 3, 7, 4, 8]);
});

it('joins numbered arrays by the values of their numbers, and names a gap or another shape', async () => {
  const numbered = (numbers, more) =>
    fileOf(
      npz({ ...Object.fromEntries(numbers.map((n) => [`t${n}`, npy([1, 1], [n])])), ...more }),
    );
  const variable = 't*';
  const { frames, warnings } = await read(numbered([10, 9, 13, 11], { total: npy([1, 1], [0]) }), {
    variable,
  });
  expect(frames.map(({ H }) => H[0])).toEqual([9, 10, 11, 13]);
  expect(warnings[0]).toContain('13 follows 11');
  await expect(read(numbered([1], { t2: npy([2, 1], [0, 0]) }), { variable })).rejects.toThrow(
    '"t1" (1 × 1, float64) and "t2" (2 × 1, float64)',
  );
});

it('names the candidates for H in a message that fits a screen', async () => {
  const names = range(900).map((n) =>
    n % 2 ? `run${n}` : `${n}`.replace(/\d/g, (d) => 'abcdefghij'[d]),
  );
  const path = fileOf(npz(Object.fromEntries(names.map((name) => [name, npy([2, 2], range(4))]))));
  const { message } = await read(path).catch((error) => error);
  expect(message).toMatch(/"run1" .* with 449 others.* and 443 more; choose with/);
  expect(message.length).toBeLessThan(800);
});
