import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { openSignal } from '../../src/files/signals/open-signal.js';
import { scratch, xlchan } from '../support/cli.js';
import { linkRecording, OPTICAL, waveformRecording } from '../support/sigmf.js';

const metadataOf = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function described(path, options?) {
  const signal = await openSignal(path, undefined, options);
  signal.close();
  return signal;
}

/** Six samples, with captures as JSON text, since their numbers may be too long for a float64. */
function foreignRecording(captures, key = 'global_index', rate = ', "core:sample_rate": 1e6') {
  const at = scratch();
  writeFileSync(at('x.sigmf-data'), new Float32Array(12).fill(1));
  const listed = captures.map(
    ([start, index]) =>
      `{"core:sample_start": ${start}${index ? `, "core:${key}": ${index}` : ''}}`,
  );
  writeFileSync(
    at('x.sigmf-meta'),
    `{"global": {"core:datatype": "cf32_le"${rate}}, "captures": [${listed.join()}]}`,
  );
  return at('x.sigmf-meta');
}

it.each([
  ['a.sigmf', ['--antennas', '256'], 'each antenna must be a whole number from 0 to 255'],
  ['a.sigmf', ['--antennas', '9-3'], 'must rise'],
  ['a.sigmf-meta', ['--pilots', 3], 'pilots for 16 users'],
  ['a.npz', ['--symbols', 3], '--symbols is about samples'],
  ['kept.sigmf-data', [], 'kept.sigmf-meta already exists'],
])('refuses %s with %j, and leaves no file', async (name, flags, message) => {
  const path = scratch();
  writeFileSync(path('kept.sigmf-meta'), 'kept');
  const { code, stderr } = await xlchan(
    'run',
    'live',
    '--frames',
    2,
    '--out',
    path(name),
    ...flags,
  );
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect([readdirSync(path()), readFileSync(path('kept.sigmf-meta'), 'utf8')]).toEqual([
    ['kept.sigmf-meta'],
    'kept',
  ]);
});

it('marks lost frames and seeks with the place of each capture in the whole stream', async () => {
  const path = await linkRecording([2, 3, 9, 0]);
  const places = metadataOf(path).captures.map((capture) =>
    ['core:sample_start', 'core:global_index', 'xlchan:frame_index'].map((key) => capture[key]),
  );
  expect(places).toEqual([
    [0, 14, 2],
    [14, 63, 9],
    [21, 0, 0],
  ]);
  expect((await described(path)).warning).toMatch(
    'ahead by 35 at sample 14, in capture 1; the captures are joined',
  );
});

it('writes every digit of a global index beyond 2⁵³', async () => {
  const path = await linkRecording([999_999_999_999], {}, { symbols: 9997, antennas: [0] });
  expect(readFileSync(path, 'utf8')).toContain('"core:global_index": 10000999999989999,');
});

it.each([
  [1e-12, 7e12],
  [14, 0.5],
])('with a step of %d s, keeps the rate %d that the schema has no room for', async (step, rate) => {
  const path = await linkRecording([0], { 'evolution.stepSeconds': step, birthDeath: {} });
  expect(metadataOf(path).global).not.toHaveProperty(['core:sample_rate']);
  expect((await described(path)).sampleRate).toBe(rate);
});

it("the extension's document has just the keys that are written, each under its object", async () => {
  const written = [
    await linkRecording([0], OPTICAL, { antennas: [1] }),
    waveformRecording({}, { sampleRate: 1e6, beams: 'mrc' }),
  ].map(metadataOf);
  const ours = (objects) =>
    new Set(objects.flatMap(Object.keys).flatMap((key) => key.match(/(?<=^xlchan:).*/) ?? []));
  const [title, ...sections] = readFileSync('docs/xlchan.sigmf-ext.md', 'utf8').split(/^## /m);
  expect(sections.slice(0, 3).map((text) => new Set(text.match(/(?<=^\| `)\w+/gm)))).toEqual(
    ['global', 'captures', 'annotations'].map((part) =>
      ours(written.flatMap((each) => each[part])),
    ),
  );
  expect(title).toContain(`v${written[0].global['core:extensions'][0].version}\n`);
});

const time = (seconds) => `"2024-12-31T23:59:${seconds}Z"`;

// prettier-ignore
it.each([
  ['global_index', [[0], [2]]],
  ['global_index', [[0, '100'], [2, '102']]],
  ['global_index', [[0, '"soon"']]],
  ['global_index', [[0, '1700000000000000001'], [3, '1700000000000000004']]],
  ['frequency', [[0, '2.4e9'], [2], [4, '2400000000']]],
  ['datetime', [[0, time('59.999998')], [2], [4, '"2025-01-01T00:00:00.000002Z"']]],
  ['datetime', [[0, time('10')], [3, time('10.000003000')]]],
  ['datetime', [[0, time('10.123')], [3, time('10.123')]]],
])('joins captures whose core:%s goes on, as in %j', async (key, captures) => {
  const { length, warning } = await described(foreignRecording(captures, key));
  expect([length, warning]).toEqual([6, undefined]);
});

// prettier-ignore
it.each([
  ['global_index', [[0, '1700000000000000001'], [3, '1700000000000000005']], 'jumps ahead by 1 at sample 3,'],
  ['global_index', [[0], [2, '500'], [4, '502']], 'jumps ahead by 498 at sample 2, in capture 1'],
  ['global_index', [[0, '10'], [4, '11']], 'jumps back by 3 at sample 4,'],
  ['global_index', [[0, '"soon"'], [2, '2']], 'of capture 0 is "soon", and must be a whole number'],
  ['frequency', [[0, '1e9'], [2], [4, '2e9']], 'changes from 1000000000 Hz to 2000000000 Hz at sample 4, in capture 2'],
  ['frequency', [[0, '1e9'], [2, '"2 GHz"']], 'of capture 1 is "2 GHz", and must be a number'],
  ['datetime', [[0, time('10')], [2], [4, time('11')]], 'jumps ahead by 0.999996 s at sample 4,'],
  ['datetime', [[0, time('10.000000000')], [3, time('10.000002000')]], 'jumps back by 0.000001 s'],
  ['datetime', [[0, time('10')], [3, '"noon"']], 'of capture 1 is "noon", and must be a time'],
])('refuses captures whose core:%s is as in %j', async (key, captures, text) => {
  await expect(described(foreignRecording(captures, key))).rejects.toThrow(`core:${key} ${text}`);
});

it("checks the captures' times against the caller's rate, if the file has none", async () => {
  const path = foreignRecording(
    [
      [0, time('10')],
      [2, time('11')],
    ],
    'datetime',
    '',
  );
  expect((await described(path, { sampleRate: 2 })).length).toBe(6);
  await expect(described(path, { sampleRate: 4 })).rejects.toThrow('jumps ahead by 0.5 s');
});

it('refuses a data type that contradicts the metadata', async () => {
  const path = foreignRecording([[0]]);
  expect((await described(path, { datatype: 'cf32_le' })).length).toBe(6);
  await expect(described(path, { datatype: 'cu8' })).rejects.toThrow('core:datatype is cf32_le');
});

it('propagate joins our own link blocks across lost frames, and says so', async () => {
  const x = await linkRecording([2, 9], {}, { transmitted: true });
  const { code, stderr } = await xlchan(
    'propagate',
    'live',
    '--in',
    x,
    '--out',
    scratch()('y.npy'),
  );
  expect([code, stderr]).toEqual([0, expect.stringContaining(`warning: ${x}: core:global_index`)]);
});
