// A model that gives only its paths gets everything else.
import { of } from 'rxjs';
import { expect, it } from 'vitest';
import { emulate, evolve, loadScenario, sweep } from '../../src/index.js';
import { loadModel } from '../../src/models/registry.js';
import { scratch } from '../support/cli.js';
import { read } from '../support/files.js';
import { collect, take } from '../support/frames.js';
import { expectPathsSumToH } from '../support/paths.js';
import { startClient, startServer } from '../support/sockets.js';
import { range, SIGMAS } from '../support/stats.js';
import { blockOf, rowOf, through } from '../support/waveforms.js';
import { TAPS } from './rayleigh.js';

await loadModel('rayleigh', new URL('rayleigh.js', import.meta.url).href);

const NARROW = { model: 'rayleigh', array: { elements: 12 }, users: { count: 4 }, snrDb: 20 };
const scenario = loadScenario(NARROW, {
  wideband: { subcarriers: 4, spacingHz: 1e5, delaySpreadSeconds: 2e-6 },
});
const numbers = (frames) => frames.map(({ H, sinr }) => [H, sinr]);

it('is served and recorded, on any number of threads', async () => {
  const record = scratch()('a.mcap');
  const server = await startServer({ pace: 'lockstep', workers: 2, record }, scenario);
  const topics = ['channel', 'sinr', 'events', 'world', 'paths'];
  const served = await take(await startClient(server.url, { lockstep: true, topics }), 5);
  await server.close();
  for (const frame of served) expectPathsSumToH(frame, scenario);
  expect(numbers(served)).toEqual(numbers(await take(emulate(scenario), 5)));
  const { frames } = await read(record, { frames: 5, paths: true });
  expect(numbers(frames)).toEqual(numbers(served));
  expect(frames[4].paths).toEqual(served[4].paths);
});

it("is swept, and ZF's mean SINR is SNR·(M − K + 1)/M", async () => {
  const points = await sweep(NARROW, { vary: { 'users.count': [2, 8] }, trials: 600, workers: 2 });
  for (const { values, meanSinr } of points) {
    const { value, high } = meanSinr.zf;
    const wanted = (100 * (12 - values['users.count'] + 1)) / 12;
    expect(Math.abs(value - wanted)).toBeLessThan((SIGMAS * (high - value)) / 1.96);
  }
});

it('is propagated: an impulse comes back as its taps', async () => {
  const [{ paths }] = await take(emulate(scenario, { paths: true }), 1);
  const impulse = blockOf(1, 40, (_, n) => [Number(n === 0), 0]);
  const y = through(scenario, impulse, {
    sampleRate: 1e6,
    users: [2],
    noise: false,
    between: 'hold',
  });
  const wanted = new Float32Array(80);
  for (const tap of range(TAPS)) wanted.set(paths[2 * TAPS + tap].gains.subarray(10, 12), 4 * tap);
  expect([...rowOf(y, 5)]).toEqual([...wanted].map((value) => expect.closeTo(value, 6)));
});

it('has estimates, and refuses by name what it lacks', async () => {
  const [{ estimate, H }] = await take(emulate({ ...NARROW, csi: { pilotSnrDb: 'perfect' } }), 1);
  expect(estimate).toEqual(H);
  await expect(take(emulate({ ...NARROW, csi: { ageSeconds: 1 } }), 1)).rejects.toThrow(
    'the model rayleigh has no past',
  );
  expect(() => collect(of(0).pipe(evolve(NARROW)))).toThrow('has such worlds');
  expect(() => emulate({ model: 'rice' })).toThrow('model must be double-scattering or rayleigh');
});
