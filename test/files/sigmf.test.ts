import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratch, xlchan } from '../support/cli.js';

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
