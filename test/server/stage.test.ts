// A user's operator between synthesize and measure.
import { concatMap, filter, map, scan, take as first } from 'rxjs';
import { expect, it } from 'vitest';
import { computeMetrics, loadScenario } from '../../src/index.js';
import { scratch } from '../support/cli.js';
import { read } from '../support/files.js';
import { BUSY, framesOf, meanSquaredGap, multiply, take } from '../support/frames.js';
import { sleep, startClient, startServer } from '../support/sockets.js';
import { range } from '../support/stats.js';
import { whiteBlock } from '../support/waveforms.js';

/** The first half of the array is blocked. */
const blocked = (frame) => ({ ...frame, H: frame.H.slice().fill(0, 0, frame.H.length / 2) });
const wanted = framesOf(BUSY, range(20)).map(blocked);

async function join(stage, options = {}, scenario = BUSY, selection = {}) {
  const server = await startServer({ pace: 'lockstep', stage, ...options }, scenario);
  return { server, client: await startClient(server.url, { lockstep: true, ...selection }) };
}

it.each([
  ['at once', map(blocked), 1],
  ['later', concatMap((frame) => sleep(1).then(() => blocked(frame))), 1],
  ['behind threads', map(blocked), 2],
])('clients get the frames that it returns %s, with their SINR', async (_, stage, workers) => {
  const { client } = await join(stage, { workers });
  expect((await take(client, 20)).map(({ H, sinr, events }) => [H, sinr, events.length])).toEqual(
    wanted.map((frame) => [frame.H, computeMetrics(frame).sinr, frame.events.length]),
  );
});

it('sees every frame, also those that nobody takes', async () => {
  const sum = scan((last, frame) => ({ ...frame, H: frame.H.map((x, i) => x + last.H[i]) }));
  const { client } = await join(sum, {}, BUSY, { every: 3, topics: ['channel'] });
  const total = framesOf(BUSY, range(4)).reduce((value, { H }) => value + H[60], 0);
  expect((await take(client, 2))[1].H[60]).toBeCloseTo(total, 6);
});

it('is followed by link blocks, estimates and a recording, and not by paths', async () => {
  const record = scratch()('a.mcap');
  const scenario = loadScenario(BUSY, { 'csi.pilotSnrDb': 'perfect' });
  const link = { truth: true, snrDb: 200 };
  const { server, client } = await join(map(blocked), { record }, scenario, { link });
  const [{ H, estimate, link: block }] = await take(client, 1);
  expect([H, estimate]).toEqual([wanted[0].H, wanted[0].H]);
  expect(meanSquaredGap(block.y, multiply(H, block.x, 4))).toBeLessThan(1e-12);
  const refusal = 'paths and waveforms cannot follow `stage`';
  await expect(client.pathsAt(0)).rejects.toThrow(refusal);
  await expect(client.select({ topics: ['paths'] })).rejects.toThrow(refusal);
  await expect(client.propagate(whiteBlock(1, 9), { sampleRate: 1e6 })).rejects.toThrow(refusal);
  await server.close();
  const { frames, info } = await read(record);
  expect([frames[0].H, info.scenario]).toEqual([H, undefined]);
  await expect(join(map(blocked), {}, { ...BUSY, csi: { ageSeconds: 1 } })).rejects.toThrow(
    'csi.ageSeconds cannot follow `stage`',
  );
});

it.each([
  [map(({ H }) => H), 'it must give one frame for each'],
  [
    map((frame) => ({ ...frame, noiseVariance: 1 })),
    'the noiseVariance 0.001, and gave one with 1',
  ],
  [map((frame) => ({ ...frame, H: frame.H.slice(2) })), 'H must be a Float32Array'],
  [map((frame) => ({ ...frame, estimate: frame.H })), 'needs csi: on'],
  [concatMap((frame) => [frame, frame]), 'more frames than it took'],
  [first(2), 'the stage has completed'],
])('stops the server if it breaks its contract (%#)', async (stage, message) => {
  const server = await startServer({ pace: 'fast', stage });
  await expect(server.closed).rejects.toThrow(message);
});

it('is named if it drops a frame', async () => {
  const stage = filter(({ index }) => index !== 3);
  const line = await new Promise((warn) => startServer({ pace: 'fast', stage, warn }));
  expect(line).toContain('the stage has not given back frame 3');
});
