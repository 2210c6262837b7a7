import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { InputError, loadScenario } from '../../src/index.js';
import { PRESETS } from '../../src/scenario/presets.js';
import { scratch } from '../support/cli.js';
import { bytesOf, framesOf } from '../support/frames.js';

function load(content, name = 'street.yaml') {
  const path = scratch()(name);
  writeFileSync(path, content);
  return loadScenario(path);
}

it.each([...PRESETS.keys()])('resolves %s to a scenario that resolves to itself', (name) => {
  const scenario = loadScenario(name);
  expect(load(JSON.stringify(scenario), 'copy.json')).toEqual(scenario);
});

it('has the defaults that docs/reference/scenarios.md prints', () => {
  const [, yaml] = /```yaml\n(seed:[^`]+)```/.exec(
    readFileSync('docs/reference/scenarios.md', 'utf8'),
  );
  expect(load(yaml)).toEqual(loadScenario('paper-static'));
});

it.each(
  Object.entries({
    seed: 2,
    carrierHz: 28e9,
    snrDb: 10,
    normalization: 'per-antenna',
    pilotFraction: 0.1,
    'array.columns': 5,
    'array.rows': 5,
    'array.spacingWavelengths': 0.4,
    'array.rowSpacingWavelengths': 1,
    'users.visibleClusters': 2,
    'users.scatterers': 2,
    'users.scattererSpacingWavelengths': 1,
    'users.azimuthDeg': 10,
    'users.elevationDeg': 10,
    'users.spreadDeg': 10,
    'users.speedMps': 1,
    'users.coupling': 'keyhole',
    'clusters.count': 7,
    'clusters.scatterers': 4,
    'clusters.azimuthDeg': 10,
    'clusters.elevationDeg': 10,
    'clusters.spreadDeg': 10,
    'clusters.speedMps': 2,
    'clusters.region.antennas': 'all',
    'clusters.taper.slope': 9,
    'clusters.taper.unit': 'decades-per-wavelength',
    'birthDeath.clusters.birthRate': 900,
    'birthDeath.scatterers.deathRate': 9,
    'birthDeath.userScatterers': null,
    'evolution.axis': 'array',
    'evolution.stepSeconds': 0.002,
    'evolution.fadeSeconds': 1,
    'evolution.start': 'settled',
  }),
)('lets %s change the frames', (key, value) => {
  const base = {
    'evolution.start': 'initial',
    'array.type': 'upa',
    'array.columns': 8,
    'array.rows': 8,
    'users.count': 3,
  };
  const outcome = (overrides) => {
    const [{ H, se }] = framesOf(loadScenario('live', { ...base, ...overrides }), [3000]);
    return bytesOf(H).toString('hex') + se.mmse;
  };
  expect(outcome({ [key]: value })).not.toBe(outcome({}));
});

describe('a file as people save it', () => {
  const text = '# 3,5 GHz café\ncarrierHz: 3.5e9\nusers:\n  count: 8\n  coupling: full\n';
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');

  it.each([
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['a legacy code page', Buffer.from(text, 'latin1')],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['quoted numbers and capitals', 'carrierHz: "3.5e9"\nusers: {count: "8", coupling: FULL}'],
    ['a section that is all comments', `${text}clusters:\n  # count: 3\n`],
    ['JSON with tabs', '{\n\t"carrierHz": 3.5E9,\n\t"users": {"count": 8, "coupling": "full"}\n}'],
  ])('reads with %s', (_, content) => {
    expect(load(content, 'STREET.YML')).toEqual(
      loadScenario({ carrierHz: 3.5e9, users: { count: 8, coupling: 'full' } }),
    );
  });
});

it.each(
  [
    [
      'users:\n  visibleCluster: 3',
      'street.yaml:2: unknown key "users.visibleCluster"; did you mean "users.visibleClusters"?',
    ],
    ['seed: 1\nseed: 2', 'street.yaml:2: repeated key "seed"'],
    [
      'seed: 1\nsnrDb: 2,5',
      'street.yaml:2: snrDb must be a number from -200 to 200, not "2,5"; write decimals with a point',
    ],
    ['users:\n\tcount: 3', 'street.yaml:2: a tab is used for indentation'],
    ['users: {count: 2.5}', 'users.count must be a whole number'],
    ['snrDb: .nan', 'snrDb must be a number'],
    ['array: {rows: 4}', 'it needs array.type: upa'],
    ['clusters: {azimuthDeg: [0, 1]}', 'write {uniform: [low, high]}'],
    ['clusters: {azimuthDeg: {uniform: [9, 1]}}', 'the lower one first'],
    ['clusters: {region: {antennas: birth-death}}', 'needs the rates in birthDeath.clusters'],
    ['birthDeath: {clusters: {birthRate: 1}}', 'birthDeath.clusters.deathRate is missing'],
    ['birthDeath: {clusters: {birthRate: 1e8, deathRate: 1, coherenceM: 1}}', 'the limit is 4096'],
    [
      'array: {elements: 65536}\nusers: {count: 2048}',
      'street.yaml:2: users.count gives 134217728 entries in H',
    ],
    ['- 1', 'must be a mapping'],
    ['', 'the file has no keys'],
    ['['.repeat(5000), 'street.yaml:1'],
    [`#${' '.repeat(2 ** 20)}`, 'at most 1048576 bytes'],
  ].map(([content, message]) => ({ content, message })),
)('says: $message', ({ content, message }) => {
  expect(() => load(content)).toThrow(InputError);
  expect(() => load(content)).toThrow(message);
});

it('suggests a preset for a near miss', () => {
  expect(() => loadScenario('paper-dinamic')).toThrow('did you mean "paper-dynamic"?');
});

it.each([
  [{ 'lineOfSight.positions': [[0, 1]] }, 'has x = 0, outside lineOfSight.area.xM'],
  [{ 'lineOfSight.positions': [[1]] }, 'must be a list of 2 to 3'],
  [{ 'users.gainsDb': [1, 2], 'users.count': 3 }, 'users.gainsDb lists 2, but users.count is 3'],
  [{ 'wideband.subcarriers': 8192 }, 'wideband.subcarriers gives 33554432 entries in H'],
  [{ 'wideband.spacingHz': 1e9 }, 'wider than carrierHz'],
  [{ 'csi.pilots': 3 }, 'at least users.count'],
  [{ 'clusters.rangeM': 0 }, 'from 0.001'],
])('refuses %j', (set, message) => expect(() => loadScenario({}, set)).toThrow(message));

it('turns a feature on with its defaults, and off again', () => {
  expect(loadScenario({ lineOfSight: { pathLoss: 'on' } }).lineOfSight.pathLoss).toEqual({
    exponent: 2,
    referenceM: 10,
  });
  expect(loadScenario('near-field', { lineOfSight: 'Off', 'clusters.rangeM': null })).toStrictEqual(
    loadScenario('live'),
  );
});
