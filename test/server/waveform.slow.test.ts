import { expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, serving } from '../support/cli.js';
import { save } from '../support/files.js';
import { BUSY } from '../support/frames.js';
import { SPREAD } from '../support/paths.js';
import { sameSignal } from '../support/signal-files.js';
import { startClient, startServer } from '../support/sockets.js';
import { columnsOf, errorDb, joined, late, through, whiteBlock } from '../support/waveforms.js';

const scenario = loadScenario(BUSY, { 'evolution.stepSeconds': 0.001, wideband: SPREAD });
const options = { sampleRate: 1e5, between: 'hold', noise: false };

async function replaying(...flags) {
  const trace = await save(scratch()('a.mcap'), liveSource(scenario), 5, 3);
  const { url } = await serving('replay', trace, '--pace', 'lockstep', ...flags);
  return startClient(url, { lockstep: true });
}

it('carries a signal as long as a trace, with its latency, and refuses a longer one whole', async () => {
  const client = await replaying();
  const x = whiteBlock(2, 316);
  for (const length of [317, 100_000])
    await expect(client.propagate(whiteBlock(2, length), options)).rejects.toThrow(
      'has no frame 8',
    );
  const y = await client.propagate(x, options);
  expect(sameSignal(y, late(through(scenario, x, { ...options, from: 5 }), 16))).toBe(true);
});

it.each(['hold', 'exact'])('goes round a trace that loops, with %s', async (between) => {
  const options = { sampleRate: 1e5, between, noise: false };
  const client = await replaying('--loop');
  const lap = whiteBlock(2, 300);
  const y = await client.propagate(joined([lap, lap, lap, lap]), options);
  expect(errorDb(columnsOf(y, 400, 700).samples, columnsOf(y, 700, 1000).samples)).toBeLessThan(
    -100,
  );
  expect(
    sameSignal(
      columnsOf(y, 0, 280),
      columnsOf(late(through(scenario, lap, { ...options, from: 5 }), 16), 0, 280),
    ),
  ).toBe(true);
  expect((await client[Symbol.asyncIterator]().next()).value.index).toBe(5);
});

it('takes thousands of restarts, each in a frame of its own', async () => {
  const client = await startClient((await startServer({ pace: 'lockstep' }, scenario)).url, {
    lockstep: true,
  });
  const x = whiteBlock(1, 20);
  for (let packet = 0; packet < 3000; packet++)
    await client.propagate(x, { ...options, restart: true });
  expect(client.startIndex).toBe(2999);
});
