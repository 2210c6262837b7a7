import { expect, it } from 'vitest';
import { scratch, serving, xlchan } from '../support/cli.js';
import { python } from '../support/interop.js';
import { loadSignal, sameSignal, saveSignal } from '../support/signal-files.js';
import { late, through, whiteBlock } from '../support/waveforms.js';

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

it("Python's propagate gives the offline signal, latency later", async () => {
  const at = scratch();
  const x = whiteBlock(2, 20_000);
  saveSignal(at('x.npy'), x);
  const { url } = await serving('serve', 'multipath', '--pace', 'lockstep');
  expect(await python('live_waveform.py', url, at())).toEqual({
    latencies: [null, 16],
    frame: [20, true, true],
    start: 3,
    errors: [
      'nan at sample 19999 of row 1',
      'it looks transposed',
      "'beam' is not one of",
      "'z' is not one of",
      'True or False',
      'a list of lists',
    ].map((part) => expect.stringContaining(part)),
  });
  const offline = (options) => late(through('multipath', x, { sampleRate: 1e6, ...options }), 16);
  expect(sameSignal(await loadSignal(at('up.npy')), offline({}))).toBe(true);
  const both = [false, true].flatMap((downlink) => [
    ...offline({ downlink, beams: 'mrc', from: 3 }).samples,
  ]);
  expect(
    sameSignal(await loadSignal(at('beams.npy')), { ports: 4, samples: Float32Array.from(both) }),
  ).toBe(true);
});
