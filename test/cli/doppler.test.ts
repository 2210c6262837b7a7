import { once } from 'node:events';
import { expect, it } from 'vitest';
import { emulate, evolve, loadScenario, replay, serve } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, serving, xlchan } from '../support/cli.js';
import { fileOf, save } from '../support/files.js';
import { BUSY } from '../support/frames.js';
import { saveSignal } from '../support/signal-files.js';
import { until } from '../support/sockets.js';
import { through, whiteBlock } from '../support/waveforms.js';

const FAST = { ...BUSY, carrierHz: 28e9, evolution: { stepSeconds: 0.001 } };
const scenarioFile = () => fileOf(JSON.stringify(FAST), 'fast.json');
const trace = () => save(scratch()('fast.mcap'), liveSource(loadScenario(FAST)), 0, 3);
/** What each warning tells the user to do. */
const advice = ({ stderr }) => stderr.match(/(?<=^warning: Doppler.*; ).*/gm) ?? [];
const FOR_FRAMES = 'set evolution.stepSeconds to 0.00084 or less';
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

it('the library gives the same warnings', async () => {
  const lines = [];
  const warn = (line) => lines.push(line.split('; ').at(-1));
  emulate(FAST, { warn });
  evolve(loadScenario(FAST, {}, { warn }), { warn });
  await (await serve(FAST, { port: 0, warn })).close();
  (await replay(await trace(), { warn })).close();
  through(FAST, whiteBlock(1, 20), { sampleRate: 1e5, warn });
  expect(lines).toEqual([FOR_FRAMES, FOR_FRAMES, FOR_FRAMES, FOR_FRAMES + AGAIN]);
  const heard = once(process, 'warning');
  emulate(FAST);
  expect((await heard)[0]).toMatchObject({
    name: 'XlchanWarning',
    message: expect.stringContaining(FOR_FRAMES),
  });
});

it('a waveform does not depend on the step, so propagate does not warn of it', async () => {
  const x = saveSignal(scratch()('x.npy'), whiteBlock(1, 20));
  const send = (source) =>
    xlchan('propagate', source, '--in', x, '--out', scratch()('y.npy'), '--sample-rate', 1e5);
  const results = await Promise.all([send(scenarioFile()), send(await trace())]);
  expect(results.map(({ code }) => code)).toEqual([0, 0]);
  expect(results.map(advice)).toEqual([[], []]);
});
