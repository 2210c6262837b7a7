import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sweep } from '../../src/index.js';
import { keyName } from '../../src/scenario/key-names.js';
import { sweepPlot } from '../../src/study/sweep-plot.js';

function keysOf(schema, path = []) {
  const items = schema.prefixItems ?? (schema.items ? [schema.items] : []);
  const children = [...Object.entries(schema.properties ?? {}), ...Object.entries(items)];
  return [
    ...[...(schema.anyOf ?? []), ...(schema.oneOf ?? [])].flatMap((each) => keysOf(each, path)),
    ...children.flatMap(([key, child]) => [
      [...path, key].join('.'),
      ...keysOf(child, [...path, key]),
    ]),
  ];
}

it('has a name for every key of a scenario, and a unit where the key has one', () => {
  const keys = keysOf(JSON.parse(readFileSync('docs/scenario.schema.json', 'utf8')));
  expect(keys).toContain('clusters.list.0.azimuthDeg.uniform.0');
  expect(keys.filter((key) => !/^[A-Z][^#.]*$/.test(keyName(key).name))).toEqual([
    '$schema',
    'extends',
  ]);
  const units = { Hz: 'Hz', Db: 'dB', Deg: 'degrees', Mps: 'm/s', M: 'm', Seconds: 's' };
  for (const [suffix, unit] of Object.entries(units)) {
    for (const key of keys.filter((key) => key.endsWith(suffix)))
      expect(keyName(key).unit, key).toBe(unit);
  }
  expect(keyName('clusters.list.12.rangeM.lognormal.sigma')).toEqual({
    name: 'Range of cluster 12, σ of its logarithm',
  });
});

it("names the scenario and the axes, and keeps the panels' titles level", async () => {
  const estimate = { value: 2, low: 1, high: 3 };
  const each = { mrc: estimate, zf: estimate, mmse: estimate };
  const points = [0, 10].map((snrDb) => ({
    values: { snrDb, 'users.speedMps': 3 },
    trials: 5,
    meanSinr: each,
    se: each,
    conditionNumber: estimate,
  }));
  const svg = await sweepPlot(points, { scenario: '<a>\u0001.yaml', set: { 'users.count': 4 } });
  for (const text of [
    '>Scenario &lt;a&gt; .yaml<',
    '>SNR (dB)<',
    '>User speed: 3 m/s<',
    '>5 trials at each point. Users: 4.<',
  ])
    expect(svg).toContain(text);
  const heights = [...svg.matchAll(/role-title"><g transform="translate\([^,]+,([^)]+)\)/g)];
  const panels = heights.slice(0, 3).map(([, y]) => Number(y));
  // The top label of an axis may stick out by half its height.
  expect(Math.max(...panels) - Math.min(...panels)).toBeLessThan(6);
});

it('draws no band for a BER without errors, and says so', async () => {
  const points = await sweep('live', {
    set: { 'array.elements': 64 },
    vary: { 'users.count': [8, 12] },
    trials: 5,
    link: { modulation: 'qpsk' },
  });
  expect(points.map(({ ber }) => [ber.mrc.value > 0, ber.zf.value])).toEqual(
    Array(2).fill([true, 0]),
  );
  const svg = await sweepPlot(points, { scenario: 'live', set: {} });
  expect(svg).toContain('A BER of 0 has no band');
  const bands = [
    ...svg.matchAll(/BER outside outages: [^>]*Curve: (\w+)[^>]*"area mark" d="([^"]+)"/g),
  ];
  const flat = (path) => new Set(path.match(/,[\d.]+/g)).size === 1;
  expect(bands.slice(0, 2).map(([, curve, path]) => [curve, flat(path)])).toEqual([
    ['MRC', false],
    ['ZF', true],
  ]);
});
