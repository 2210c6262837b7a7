import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, xlchan } from '../support/cli.js';
import { save } from '../support/files.js';
import { BUSY } from '../support/frames.js';
import { SPREAD } from '../support/paths.js';
import { loadSignal, sameSignal, saveSignal } from '../support/signal-files.js';
import { decibels } from '../support/stats.js';
import { meanPower, through, whiteBlock } from '../support/waveforms.js';

const scenario = loadScenario(BUSY, {
  wideband: SPREAD,
  snrDb: 20,
  'evolution.stepSeconds': 0.001,
});
const sampleRate = 2e6;

it('gives what the operator gives, from a scenario and from its trace, and reports the levels', async () => {
  const at = scratch();
  const x = whiteBlock(2, 5000);
  x.samples.forEach((value, i) => (x.samples[i] = 10 * value));
  writeFileSync(at('s.json'), JSON.stringify(scenario));
  await save(at('s.mcap'), liveSource(scenario), 7, 4);
  const flags = ['--in', saveSignal(at('x.npy'), x), '--sample-rate', sampleRate, '--users', '3,1'];
  flags.push('--level', 0);
  const [live, stored] = await Promise.all([
    xlchan('propagate', at('s.json'), ...flags, '--out', at('a.npy'), '--from', 7, '--json'),
    xlchan('propagate', at('s.mcap'), ...flags, '--out', at('b.cf32')),
  ]);
  const options = { sampleRate, users: [3, 1], from: 7 };
  const wanted = through(scenario, x, options);
  expect(sameSignal(await loadSignal(at('a.npy')), wanted)).toBe(true);
  expect(sameSignal(await loadSignal(at('b.cf32'), 24), wanted)).toBe(true);

  const summary = JSON.parse(live.stdout);
  const clean = through(scenario, x, { ...options, noise: false });
  expect(summary).toMatchObject({ samples: 5000, from: 7, to: 9, inputs: 2, outputs: 24 });
  expect(summary.snrDb).toBeCloseTo(20 + decibels(meanPower(x.samples)), 4);
  expect(summary.outputSnrDb).toBeCloseTo(20 + decibels(meanPower(clean.samples)), 4);
  expect(stored.stdout).toContain(`SNR      ${summary.snrDb.toFixed(1)} dB`);
});

it('keeps an older file, and leaves no other, when a late sample is not finite', async () => {
  const at = scratch();
  const x = whiteBlock(1, 9000);
  x.samples[2 * 8999] = Infinity;
  writeFileSync(at('y.npy'), 'older');
  const { code, stderr } = await xlchan(
    'propagate',
    'live',
    '--in',
    saveSignal(at('x.npy'), x),
    '--out',
    at('y.npy'),
    '--sample-rate',
    1e7,
    '--force',
  );
  expect(code).toBe(2);
  expect(stderr).toContain('x.npy holds Infinity at sample 8999 of row 0');
  expect(readdirSync(at()).sort()).toEqual(['x.npy', 'y.npy']);
  expect(readFileSync(at('y.npy'), 'utf8')).toBe('older');
});

it('takes raw samples of a named type, and samples × ports', async () => {
  const at = scratch();
  const parts = Int16Array.from({ length: 400 }, (_, i) => 150 * i - 30_000);
  const samples = Float32Array.from(parts, (part) => part / 32_768);
  writeFileSync(at('x.dat'), parts);
  saveSignal(at('x.npy'), { ports: 1, samples }, [100, 2]);
  const rows = samples.map(
    (_, i) => samples[4 * ((i % 200) >> 1) + 2 * Math.floor(i / 200) + (i % 2)],
  );
  const wanted = through(
    loadScenario('live'),
    { ports: 2, samples: rows },
    { sampleRate, noise: false },
  );
  for (const [input, ...flags] of [
    ['x.dat', '--datatype', 'ci16_le', '--users', '0,1'],
    ['x.npy', '--transpose'],
  ]) {
    flags.push('--in', at(input), '--out', at(`${input}.npy`), '--no-noise');
    await xlchan('propagate', 'live', '--sample-rate', sampleRate, ...flags);
    expect(sameSignal(await loadSignal(at(`${input}.npy`)), wanted), input).toBe(true);
  }
});

it.each([
  [[6, 2], [], 2, /for 2 ports × 6 samples, add --transpose, or .* 0 to 5, with --users/],
  [[6, 2], ['--downlink'], 2, /add --transpose, or .* 0 to 5, with --antennas/],
  [[6, 2], ['--users', '0-5'], 0, /as 6 ports × 2 samples/],
  [[6, 2], ['--users', '0,1'], 2, /--users lists 2; for 2 ports × 6 samples, add --transpose/],
  [
    [2, 60],
    ['--transpose'],
    2,
    /users are only 16; for 2 ports × 60 samples, leave out --transpose/,
  ],
])('with the shape %j and %j, exits with %i', async (shape, flags, code, message) => {
  const at = scratch();
  const x = saveSignal(at('x.npy'), whiteBlock(...shape));
  const rest = ['--in', x, '--out', at('y.npy'), '--sample-rate', sampleRate, '--no-noise'];
  expect(await xlchan('propagate', 'live', ...rest, ...flags)).toMatchObject({
    code,
    stderr: expect.stringMatching(message),
  });
});
