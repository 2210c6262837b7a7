// The power that counts as 1, and so has the scenario's SNR.
import { existsSync } from 'node:fs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { scratch, xlchan } from '../support/cli.js';
import { meanSquaredGap } from '../support/frames.js';
import { loadSignal, saveSignal } from '../support/signal-files.js';
import { startClient, startServer } from '../support/sockets.js';
import { decibels } from '../support/stats.js';
import { blockOf, joined, through, turn } from '../support/waveforms.js';

const sampleRate = 1e7;
const set = { 'array.elements': 16, snrDb: 20 };
const scenario = loadScenario('live', set);
const flags = Object.entries(set).flatMap((pair) => ['--set', pair.join('=')]);

const packet = (powerDb) =>
  blockOf(1, 2000, (_, n) => turn(n * n * 0.01).map((part) => part * 10 ** (powerDb / 20)));
const padded = (x) => joined([x, blockOf(1, 38_000, () => [0, 0])]);

/** 64,000 or more noisy parts leave an error of 0.025 dB. */
function expectNoiseDb(y, x, wanted) {
  const clean = through(scenario, x, { sampleRate, noise: false });
  expect(Math.abs(decibels(meanSquaredGap(y.samples, clean.samples)) - wanted)).toBeLessThan(0.12);
}

async function command(x, ...more) {
  const at = scratch();
  const files = ['--in', saveSignal(at('x.npy'), x), '--out', at('y.npy')];
  const done = await xlchan(
    'propagate',
    'live',
    ...flags,
    ...files,
    '--sample-rate',
    sampleRate,
    ...more,
  );
  return { ...done, y: existsSync(at('y.npy')) ? await loadSignal(at('y.npy')) : undefined };
}

it.each([
  [-40, '40.0 dB below 1, so its SNR is -20.0 dB and not 20.0 dB'],
  [11, '11.0 dB above 1'],
])('an input of %i dB needs a level, and both kinds do as the error says', async (db, words) => {
  const x = padded(packet(db));
  const [refused, measured, absolute, stated, quiet] = await Promise.all(
    [[], ['--level', 'measured'], ['--level', 0], [`--level=${db}`], ['--no-noise']].map((more) =>
      command(x, ...more),
    ),
  );
  expect([refused.code, refused.y, quiet.code]).toEqual([2, undefined, 0]);
  expect(refused.stderr).toMatch(new RegExp(`${words}.*--level measured.*--level 0`));
  expectNoiseDb(measured.y, x, db - 20);
  expectNoiseDb(stated.y, x, db - 20);
  expectNoiseDb(absolute.y, x, -20);
});

it('a packet of unit power needs none, however much silence follows it', async () => {
  const { stdout, stderr } = await command(padded(packet(0)), '--json');
  expect(JSON.parse(stdout).snrDb).toBeCloseTo(20, 3);
  expect(stderr).not.toContain('warning');
});

it('the operator measures its first block, and warns once without a level', () => {
  const [x, warnings] = [packet(-40), []];
  const send = (level) =>
    through(scenario, x, { sampleRate, level, warn: (line) => warnings.push(line) }, [500, 900]);
  expectNoiseDb(send('measured'), x, -60);
  expectNoiseDb(send(-40), x, -60);
  expect(warnings).toEqual([]);
  expectNoiseDb(send(undefined), x, -20);
  expect(warnings).toEqual([expect.stringContaining('set the option level to -40.0')]);
  expect(() => through(scenario, packet(-Infinity), { sampleRate, level: 'measured' })).toThrow(
    'the first block is silent',
  );
});

it('a live stream does the same', async () => {
  const { url } = await startServer({ pace: 'lockstep' }, scenario);
  const [client, x] = [await startClient(url, { lockstep: true }), packet(-40)];
  expectNoiseDb(await client.propagate(x, { sampleRate, level: 'measured' }), x, -60);
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  await client.propagate(x, { sampleRate, restart: true });
  await client.propagate(x, { sampleRate });
  expect(warn.mock.calls).toEqual([[expect.stringContaining('40.0 dB below 1')]]);
});
