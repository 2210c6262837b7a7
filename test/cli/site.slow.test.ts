// A site through each way in and out of xlchan.
import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario, replay, sweep } from '../../src/index.js';
import { scratch, xlchan } from '../support/cli.js';
import {
  FULL_SITE,
  framesOf,
  multiply,
  take,
  worldsOf,
  meanSquaredGap,
} from '../support/frames.js';
import { SPREAD } from '../support/paths.js';
import { startClient, startServer } from '../support/sockets.js';
import { mean, range } from '../support/stats.js';
import { through, whiteBlock } from '../support/waveforms.js';

const scenario = loadScenario(FULL_SITE, { wideband: SPREAD, 'evolution.stepSeconds': 0.01 });

async function saved(name) {
  const at = scratch();
  writeFileSync(at('s.json'), JSON.stringify(scenario));
  expect((await xlchan('run', at('s.json'), '--frames', 60, '--out', at(name))).code).toBe(0);
  return at(name);
}

it('a client gets the ports, the positions, and the footprints in the world and in events', async () => {
  const server = await startServer({ pace: 'lockstep' }, scenario);
  const client = await startClient(server.url, { lockstep: true });
  expect(client.info).toMatchObject({ antennas: 30, users: 8, portsPerUser: 4 });
  const frames = await take(client, 60);
  const worlds = worldsOf(scenario, range(60));
  expect(frames[0].world.clusters).toEqual(worlds[0].clusters);
  expect(frames.map(({ events }) => events)).toEqual(worlds.map(({ events }) => events));
  expect(frames[59].userPositions).toEqual(worlds[59].userPositions);
  const { cluster } = frames
    .flatMap(({ events }) => events)
    .find(({ type }) => type === 'cluster-born');
  expect([cluster.footprint.radiusM, cluster.scatterers[0].positionM.length]).toEqual([0.9, 3]);
});

it('a trace holds the same frames, and is made again from its scenario', async () => {
  const path = await saved('a.mcap');
  expect((await xlchan('info', path, '--verify')).stdout).toContain('all 60 frames agree');
  const [last] = await take(await replay(path, { from: 59 }));
  const [{ H, userPositions, events }] = framesOf(scenario, [59]);
  expect(last).toMatchObject({ H, userPositions, events });
});

it.each(['a.npz', 'a.mat'])('%s keeps the ports and the positions', async (name) => {
  const path = await saved(name);
  expect(JSON.parse((await xlchan('info', path, '--json')).stdout).portsPerUser).toBe(4);
  const [last] = await take(await replay(path, { from: 59 }));
  expect(last.userPositions).toEqual(worldsOf(scenario, [59])[0].userPositions);
});

it("a waveform goes through H, and a terminal's ports share its carrier offset", () => {
  const narrow = loadScenario(FULL_SITE, { wideband: null, radio: { carrierOffsetHz: [0, 700] } });
  const x = whiteBlock(8, 200);
  const y = through(narrow, x, { sampleRate: 1e6, noise: false, between: 'hold' });
  const turned = x.samples.map((_, at) => {
    const phase = at < 2 * 4 * 200 ? 0 : 2 * Math.PI * 700e-6 * ((at >> 1) % 200);
    const [re, im] = x.samples.subarray(at & ~1);
    return at & 1
      ? re * Math.sin(phase) + im * Math.cos(phase)
      : re * Math.cos(phase) - im * Math.sin(phase);
  });
  expect(meanSquaredGap(y.samples, multiply(framesOf(narrow, [0])[0].H, turned, 8))).toBeLessThan(
    1e-11,
  );
});

it('a sweep averages the trials of a site, and warns where its coverage is thin', async () => {
  const warnings = [];
  const set = { 'users.count': 3, 'users.antennas': 2, birthDeath: {} };
  const options = {
    set,
    vary: { 'clusters.count': [40, 5] },
    trials: 20,
    warn: (line) => warnings.push(line),
  };
  const [{ se }] = await sweep('semi-urban', options);
  const frames = framesOf(
    loadScenario('semi-urban', { ...set, 'evolution.axis': 'independent' }),
    range(20),
  );
  expect(se.zf.value).toBeCloseTo(mean(frames.map((frame) => frame.se.zf)), 9);
  expect(warnings).toEqual([expect.stringContaining('first at {"clusters.count":5}, a point')]);
});
