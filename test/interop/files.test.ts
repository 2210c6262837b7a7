import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { launch, scratch, xlchan } from '../support/cli.js';
import { expectSample, read } from '../support/files.js';
import { bytesOf, columnOf, framesOf } from '../support/frames.js';
import { python } from '../support/interop.js';
import { range } from '../support/stats.js';

const digestOf = (frames) =>
  createHash('sha256')
    .update(Buffer.concat(frames.map(({ H }) => bytesOf(H))))
    .digest('hex');

async function succeed(...args) {
  const { code, stderr } = await xlchan(...args);
  expect(code, stderr).toBe(0);
}

async function octave(cwd, script) {
  const { code, stdout, stderr } = await launch(
    'octave',
    ['--no-gui', '--quiet', '--norc', '--eval', script],
    { cwd },
  ).done;
  expect(code, stderr).toBe(0);
  return stdout;
}

it("Python's mcap packages decode a trace", async () => {
  const path = scratch()('run.mcap');
  await succeed('run', 'live', '--frames', 300, '--from', 5, '--out', path);
  const frames = framesOf('live', range(300, 5));
  expect(await python('read_trace.py', path)).toEqual({
    version: 1,
    scenario: loadScenario('live'),
    logTimes: range(300, 5).map((index) => index * 1e6),
    digest: digestOf(frames),
    sinr: [...frames.at(-1).sinr.mmse],
    events: frames.flatMap(({ events }) => events).length,
    clusters: frames[0].clusters,
    window: 100,
  });
});

describe('exports', () => {
  // With 32 MiB to a block, the first has one block, and the others write long and short runs.
  it.each([
    [7, 16],
    [1300, 16],
    [70, 256],
  ])(
    'of %i frames and %i users are the same to NumPy and SciPy, and read back',
    async (frames, users) => {
      const stem = scratch()('run');
      await succeed(
        'run',
        'live',
        '--set',
        `users.count=${users}`,
        '--set',
        'clusters.region.antennas=all',
        '--frames',
        frames,
        '--out',
        `${stem}.npz`,
      );
      for (const extension of ['mat', 'npy'])
        await succeed('convert', `${stem}.npz`, `${stem}.${extension}`);
      expect(await python('compare_exports.py', stem)).toMatchObject({
        H: [frames, 256, users],
        sinr_zf: [frames, users],
      });
      expect(digestOf((await read(`${stem}.mat`)).frames)).toBe(
        digestOf((await read(`${stem}.npy`)).frames),
      );
    },
  );

  it('load in Octave with the right axes', async () => {
    const path = scratch();
    await succeed(
      'run',
      'paper-upa',
      '--frames',
      6,
      '--from',
      2,
      '--set',
      'clusters.region.antennas=all',
      '--out',
      path('run.mat'),
    );
    const printed = await octave(
      path(),
      `load run.mat; h = H(4, 130, 3); printf('%s ', class(H));
      printf('%.17g ', size(H), real(h), imag(h), sinr_zf(4, 3), index(4), positions(17, 3), jsondecode(scenario).array.rows)`,
    );
    const [frame] = framesOf(loadScenario('paper-upa', { 'clusters.region.antennas': 'all' }), [5]);
    const [type, ...numbers] = printed.trim().split(' ');
    expect([type, ...numbers.map(Number)]).toEqual([
      'single',
      6,
      256,
      16,
      ...columnOf(frame, 2)[129],
      frame.sinr.zf[2],
      5,
      299_792_458 / 5.2e9,
      16,
    ]);
  });

  it('go past 4 GiB in an .npz', async () => {
    const path = scratch()('large.npz');
    const settings = { 'array.elements': 65_536, 'users.count': 4 };
    await succeed(
      'run',
      'live',
      ...Object.entries(settings).flatMap((pair) => ['--set', pair.join('=')]),
      '--frames',
      2060,
      '--out',
      path,
    );
    expect(statSync(path).size).toBeGreaterThan(2 ** 32);
    const last = digestOf(framesOf(loadScenario('live', settings), [2059]));
    expect(await python('last_frame.py', path)).toEqual([last, 2059]);
    expect(digestOf((await read(path, { from: 2059 })).frames)).toBe(last);
  }, 300_000);
});

describe('imports', () => {
  it('read what NumPy and SciPy write', async () => {
    const path = scratch();
    const cases = Object.entries(await python('write_arrays.py', path()));
    expect(cases).toHaveLength(30);
    for (const [name, { real, frames, ...options }] of cases)
      expectSample((await read(path(name), options)).frames, { real, count: frames });

    await expect(read(path('two.npz'))).rejects.toThrow(
      'H could be any of "a" (4 × 5 × 3, complex128), "b"',
    );
    await expect(read(path('objects.npy'))).rejects.toThrow(
      'is pickled Python objects; save it as a plain array',
    );

    for (const extension of ['npz', 'mat', 'npy'])
      await succeed('convert', path('wide.npy'), path(`out.${extension}`));
    expect(await python('compare_exports.py', path('out'))).toMatchObject({
      H: [4, 2, 5, 3],
      sinr_mrc: [4, 2, 3],
      se_zf: [4],
    });
  });

  it('read HDF5, netCDF, structs, cells and pairs of parts, and follow no link', async () => {
    const path = scratch();
    const cases = Object.entries(await python('write_containers.py', path()));
    expect(cases).toHaveLength(34);
    for (const [name, { real, frames, ...options }] of cases)
      expectSample((await read(path(name), options)).frames, { real, count: frames });

    for (const [name, message] of Object.entries({
      'beside.mat': /could be any of "coeff".*"setup.pilots"/,
      'link.h5': 'does not follow',
      'soft-link.h5': 'does not follow',
      'outside.h5': 'does not follow',
      'virtual.h5': 'does not follow',
      'circular.h5': 'choose with `variable`',
      'lzf.h5': 'compressed with the filter lzf',
      'vast.h5': 'limit',
      'vast-chunk.h5': 'the limit is 268435456',
      'NETCDF3_CLASSIC-gap.nc': 'NaN at frame 3, antenna 1, user 2',
      'NETCDF4-gap.nc': 'NaN at frame 3, antenna 1, user 2',
      'NETCDF3_64BIT_DATA.nc': 'nccopy',
    }))
      await expect(read(path(name)), name).rejects.toThrow(message);
    const { message } = await read(path('many.h5')).catch((error) => error);
    expect(message).toContain('"/run0/csi" (4 × 5 × 3, complex128) with 29 others of such names');
  }, 240_000);

  it("carry a tone through Sionna's, QuaDRiGa's and our own stored paths", async () => {
    const errorsDb = await python('foreign_paths.py', scratch()());
    expect(errorsDb).toHaveLength(5);
    for (const errorDb of errorsDb) expect(errorDb).toBeLessThan(-70);
  });

  it('read what Octave writes', async () => {
    const path = scratch();
    await octave(
      path(),
      `[f, a, u] = ndgrid(0:3, 0:4, 0:2); n = 100 * f + 10 * a + u; G = n + 1 - 0.25i * n;
      s.a = 1; c = {1, 'x'}; note = 'text'; S = single(G); R = real(G); L = permute(G, [2 3 1]); O = L(:, :, 1);
      save -v6 v6.mat G note; save -v7 v7.mat s c note G; save -v7 single.mat S; save -v7 real.mat R;
      save -v7 last.mat L; save -v7 one.mat O; save text.mat G; save -hdf5 hdf5.mat G; save -binary binary.mat G;
      save -v4 v4.mat O; t.fc = 1; t.run.coeff = G; for i = 1:4, C{i} = squeeze(G(i, :, :)); end
      save -v7 struct.mat t; save -hdf5 struct-hdf5.mat t; save -v7 cells.mat C; save -hdf5 cells-hdf5.mat C`,
    );
    const axes = 'frame,antenna,user';
    for (const name of ['v6', 'v7', 'single', 'hdf5', 'struct', 'struct-hdf5'])
      expectSample((await read(path(`${name}.mat`), { axes })).frames);
    for (const name of ['cells', 'cells-hdf5'])
      expectSample((await read(path(`${name}.mat`))).frames);
    expectSample((await read(path('real.mat'), { axes })).frames, { real: true });
    expectSample((await read(path('last.mat'), { axes: 'antenna,user,frame' })).frames);
    expectSample((await read(path('one.mat'), { axes: 'antenna,user,frame' })).frames, {
      count: 1,
    });
    expectSample((await read(path('v4.mat'))).frames, { count: 1 });
    for (const name of ['text', 'binary'])
      await expect(read(path(`${name}.mat`))).rejects.toThrow("save('-v7', ...)");
  });

  it('read our own .mat after Octave has saved it again', async () => {
    const path = scratch();
    await succeed(
      'run',
      'live',
      '--set',
      'users.count=1',
      '--set',
      'snrDb=7',
      '--frames',
      9,
      '--from',
      40,
      '--out',
      path('a.mat'),
    );
    await octave(path(), 'load a.mat; save -v7 b.mat');
    expect(await read(path('b.mat'))).toEqual(await read(path('a.mat')));
  });
});
