import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { openSignal } from '../../src/files/signals/open-signal.js';
import { scratch, xlchan } from '../support/cli.js';
import { linkRecording, OPTICAL, waveformRecording } from '../support/sigmf.js';

const metadataOf = (path) => JSON.parse(readFileSync(path, 'utf8'));

async function described(path) {
  const signal = await openSignal(path);
  signal.close();
  return signal;
}

/** Six samples, with captures as JSON text, since their numbers may be too long for a float64. */
function foreignRecording(captures) {
  const at = scratch();
  writeFileSync(at('x.sigmf-data'), new Float32Array(12).fill(1));
  const listed = captures.map(
    ([start, index]) =>
      `{"core:sample_start": ${start}${index ? `, "core:global_index": ${index}` : ''}}`,
  );
  writeFileSync(
    at('x.sigmf-meta'),
    `{"global": {"core:datatype": "cf32_le", "core:sample_rate": 1e6}, "captures": [${listed.join()}]}`,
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
  expect((await described(path)).warning).toMatch('ahead by 35 at sample 14, the first of 2 ');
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

// prettier-ignore
it.each([
  [[[0], [2]], undefined],
  [[[0, '100'], [2, '102']], undefined],
  [[[0, '"soon"'], [2, '2.5']], undefined],
  [[[0, '1700000000000000001'], [3, '1700000000000000004']], undefined],
  [[[0, '1700000000000000001'], [3, '1700000000000000005']], 'jumps ahead by 1 at sample 3;'],
  [[[0], [2, '500'], [4, '502']], 'jumps ahead by 498 at sample 2;'],
  [[[0, '10'], [4, '11']], 'jumps back by 3 at sample 4;'],
])('reads all the samples of the captures %j, with the warning %s', async (captures, text) => {
  const { length, warning } = await described(foreignRecording(captures));
  expect([length, warning]).toEqual([6, text && expect.stringContaining(text)]);
});

it('propagate tells of a gap in its input', async () => {
  const x = foreignRecording([[0], [2, '500']]);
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
