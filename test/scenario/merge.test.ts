import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadScenario, sweep } from '../../src/index.js';
import { storedScenario } from '../../src/scenario/load.js';
import { scratch, xlchan } from '../support/cli.js';
import { range } from '../support/stats.js';

const PANEL = { array: { type: 'upa', columns: 4, rows: 2, spacingWavelengths: 0.7 } };

describe('a nested value', () => {
  // prettier-ignore
  it.each([
    ['live', { clusters: { scatterers: 9 } }, { 'clusters.scatterers': 9 }],
    ['live', { clusters: { taper: { slope: 3 } } }, { 'clusters.taper.slope': 3 }],
    ['live', { 'birthDeath.clusters': { birthRate: 99 } }, { 'birthDeath.clusters.birthRate': 99 }],
    ['multipath', { wideband: { subcarriers: 2 } }, { 'wideband.subcarriers': 2 }],
    [PANEL, { array: { rows: 3 } }, { 'array.rows': 3 }],
    [PANEL, { array: { type: 'UPA', rows: 3 } }, { 'array.rows': 3 }],
  ])('leaves the rest of its section: %j with %j', (source, nested, dotted) => {
    expect(loadScenario(source, nested)).toEqual(loadScenario(source, dotted));
  });

  it('replaces a distribution, a list, and an array of another type whole', () => {
    const base = {
      ...PANEL,
      users: { gainsDb: [1, 2, 3], azimuthDeg: { normal: { mean: 1, sigma: 2 } } },
    };
    const { array, users } = loadScenario(base, {
      array: { type: 'ula' },
      users: { gainsDb: [4], azimuthDeg: { uniform: [0, 1] } },
    });
    expect(array).toEqual(loadScenario({}).array);
    expect([users.gainsDb, users.azimuthDeg]).toEqual([[4], { uniform: [0, 1] }]);
  });

  it('keeps the meanings of {}, on, off and null', () => {
    const usual = loadScenario({ wideband: {} });
    for (const wideband of [{}, 'on'])
      expect(loadScenario('multipath', { wideband }).wideband).toEqual(usual.wideband);
    for (const wideband of [null, 'off'])
      expect(loadScenario('multipath', { wideband }).wideband).toBeUndefined();
    expect(loadScenario('live', { birthDeath: {} }).birthDeath).toEqual({});
    expect(loadScenario('live', { clusters: { taper: {} } }).clusters).toEqual(usual.clusters);
  });

  it('is merged from a repeated --set, in order', async () => {
    const settings = ['users={count: 3, scatterers: 2}', 'users.count=5', 'users={spreadDeg: 9}'];
    const flags = settings.flatMap((setting) => ['--set', setting]);
    const { stdout } = await xlchan('scenario', 'live', '--json', ...flags);
    expect(JSON.parse(stdout).users).toMatchObject({
      count: 5,
      scatterers: 2,
      spreadDeg: 9,
      coupling: 'full',
    });
  });

  it('is merged from set and vary in a sweep', async () => {
    const figures = async (options) =>
      (await sweep('live', { ...options, trials: 3, workers: 1 })).map(({ se }) => se);
    expect(
      await figures({ set: { users: { count: 3 } }, vary: { users: [{ visibleClusters: 2 }] } }),
    ).toEqual(await figures({ set: { 'users.count': 3, 'users.visibleClusters': 2 } }));
  });
});

describe('extends', () => {
  /** Writes the files, and loads the first. */
  function load(files) {
    const at = scratch();
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(at(name)), { recursive: true });
      writeFileSync(at(name), text);
    }
    return loadScenario(at(Object.keys(files)[0]));
  }

  it('starts from a preset, in a file or an object', () => {
    const wanted = loadScenario('live', { 'clusters.scatterers': 9 });
    expect(load({ 'a.yaml': 'extends: Live\nclusters: {scatterers: 9}' })).toEqual(wanted);
    expect(loadScenario({ extends: 'live', clusters: { scatterers: 9 } })).toEqual(wanted);
    expect(load({ 'a.yaml': 'extends: live' })).toEqual(loadScenario('live'));
  });

  it('finds each file, and its routes, from the folder of the file that names it', () => {
    const { site, users, snrDb } = load({
      'a.yaml': 'extends: base/b.yaml\nsnrDb: 3\nsite: {rays: 7}',
      'base/b.yaml': 'extends: c.json\nsnrDb: 4\nsite: {routes: walk.csv}',
      'base/c.json': '{"extends": "semi-urban", "users": {"speedMps": 1}}',
      'base/walk.csv': 'user,x,y\n0,20,1\n',
    });
    expect(site).toMatchObject({ rays: 7, routes: [[[20, 1]]], shadowingDb: 7.55 });
    expect([snrDb, users.speedMps]).toEqual([3, 1]);
  });

  it('takes a section that is all comments as no change, and null as off', () => {
    const text =
      'extends: multipath\nclusters:\n  taper:\n    # slope: 3\nwideband:\n  # spacingHz: 1\n';
    expect(load({ 'a.yaml': text })).toEqual(loadScenario('multipath'));
    expect(load({ 'a.yaml': 'extends: multipath\nwideband: null' }).wideband).toBeUndefined();
  });

  // prettier-ignore
  it.each([
    [{ 'a.yaml': 'seed: 2\nextends: lve' }, /a.yaml:2: extends: no preset .* did you mean "live"/],
    [{ 'a.yaml': 'extends: b.yaml' }, /a.yaml:1: extends: cannot read .*b.yaml: no such file/],
    [{ 'a.yaml': 'extends: [live, wideband]' }, /extends: it must name one preset or file/],
    [{ 'a.yaml': 'extends: b.yaml', 'b.yaml': 'extends: a.yaml' }, /a.yaml extends itself/],
    [{ 'a.yaml': 'extends: b.yaml\nusers: {count: 2}', 'b.yaml': 'seed: 1\nusers: {scatterers: 0}' }, /b.yaml:2: users.scatterers must/],
    [{ 'a.yaml': 'extends: live\nsnrDb:' }, /a.yaml:2: snrDb must be a number/],
    [Object.fromEntries(range(20).map((i) => [`${i}.yaml`, `extends: ${i + 1}.yaml`])), /at most 16 files/],
  ])('names the place of a fault (%#)', (files, message) => {
    expect(() => load(files)).toThrow(message);
  });

  it('is not followed from a stored scenario or a setting', () => {
    expect(() => storedScenario({ extends: 'live' })).toThrow('unknown key "extends"');
    expect(() => loadScenario({}, { extends: 'live' })).toThrow('only at the top of a scenario');
  });
});
