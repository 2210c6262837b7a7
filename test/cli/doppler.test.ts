import { expect, it, onTestFinished, vi } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, serving, xlchan } from '../support/cli.js';
import { fileOf, save } from '../support/files.js';
import { BUSY } from '../support/frames.js';
import { saveSignal } from '../support/signal-files.js';
import { startClient, startServer, until } from '../support/sockets.js';
import { whiteBlock } from '../support/waveforms.js';

const FAST = { ...BUSY, carrierHz: 28e9 };
const scenarioFile = () => fileOf(JSON.stringify(FAST), 'fast.json');
const trace = () => save(scratch()('fast.mcap'), liveSource(loadScenario(FAST)), 0, 3);
/** What each warning tells the user to do. */
const advice = ({ stderr }) => stderr.match(/(?<=^warning: Doppler.*; ).*/gm) ?? [];
const FOR_FRAMES = 'set evolution.stepSeconds to 0.00084 or less';
const FOR_WAVEFORMS = 'set evolution.stepSeconds to 0.00016 or less';
const AGAIN = ', and make the file again';

it('run warns, and not with the step that it names', async () => {
  const run = (...flags) => xlchan('run', scenarioFile(), '--frames', 2, ...flags);
  const results = await Promise.all([run(), run('--set', 'evolution.stepSeconds=0.00084')]);
  expect(results.map(({ code }) => code)).toEqual([0, 0]);
  expect(results.map(advice)).toEqual([[FOR_FRAMES], []]);
});

it('serve and replay warn', async () => {
  const jobs = await Promise.all([
    serving('serve', scenarioFile(), '--pace', 'lockstep'),
    serving('replay', await trace()),
  ]);
  await until(() => jobs.every(({ output }) => advice(output).length > 0));
  expect(jobs.map(({ output }) => advice(output))).toEqual([[FOR_FRAMES], [FOR_FRAMES + AGAIN]]);
});

it('propagate names only the step that a waveform needs', async () => {
  const x = saveSignal(scratch()('x.npy'), whiteBlock(1, 20));
  const through = (...source) =>
    xlchan('propagate', ...source, '--in', x, '--out', scratch()('y.npy'), '--sample-rate', 1e5);
  const results = await Promise.all([
    through(scenarioFile()),
    through(await trace()),
    through(scenarioFile(), '--set', 'evolution.stepSeconds=0.00016'),
  ]);
  expect(results.map(({ code }) => code)).toEqual([0, 0, 0]);
  expect(results.map(advice)).toEqual([[FOR_WAVEFORMS], [FOR_WAVEFORMS + AGAIN], []]);
});

it.each([
  [28e9, [[expect.stringContaining(FOR_WAVEFORMS)]]],
  [2.6e9, []],
])('at %d Hz, a client that sends waveforms is warned at most once', async (carrierHz, calls) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const { url } = await startServer({ pace: 'lockstep' }, { ...BUSY, carrierHz });
  const client = await startClient(url, { lockstep: true });
  expect(warn).not.toHaveBeenCalled();
  for (let i = 0; i < 2; i++) await client.propagate(whiteBlock(1, 20), { sampleRate: 1e5 });
  expect(warn.mock.calls).toEqual(calls);
});
