import { expect, it } from 'vitest';
import { scratch, serving, xlchan } from '../support/cli.js';
import { python } from '../support/interop.js';
import { loadSignal, sameSignal } from '../support/signal-files.js';

it('reads signals as NumPy, SciPy and sigmf save them, and they read ours', async () => {
  const at = scratch();
  const names = await python('signal_files.py', 'write', at());
  const x = await loadSignal(at('x.npy'));
  expect([names.length, x.ports]).toEqual([10, 3]);
  for (const name of names) expect(sameSignal(await loadSignal(at(name), 3), x), name).toBe(true);

  for (const [input, output] of [
    ['archive.sigmf', 'y.npy'],
    ['fortran.npy', 'y.mat'],
    ['x.npy', 'y.cf32'],
    ['workspace.mat', 'y.sigmf-meta'],
    ['raw.cf32', 'tar.sigmf'],
  ]) {
    const { code, stderr } = await xlchan(
      'propagate',
      'multipath',
      '--in',
      at(input),
      '--out',
      at(output),
      '--users',
      '0-2',
      '--sample-rate',
      1e6,
    );
    expect(code, stderr).toBe(0);
  }
  expect(await python('signal_files.py', 'read', at())).toEqual({
    shape: [256, 9000],
    last: [...(await loadSignal(at('y.npy'))).samples.subarray(-2)],
    same: [true, true, true, true],
    rates: [1e6, 1e6, 1e6],
  });
});

it('NumPy sums the paths of an .npz, a .mat, a trace and a live stream to H', async () => {
  const at = scratch();
  const scenario = ['multipath', '--set', 'wideband.subcarriers=6'];
  const files = ['a.npz', 'a.mat', 'a.mcap'].map((name) => at(name));
  for (const file of files)
    await xlchan('run', ...scenario, '--frames', 3, '--paths', '--out', file);
  const gaps = await python('sum_paths.py', ...files, (await serving('serve', ...scenario)).url);
  expect(gaps).toHaveLength(10);
  expect(Math.max(...gaps)).toBeLessThan(1e-5);
});
