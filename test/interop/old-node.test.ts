import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { launch, scratch } from '../support/cli.js';
import { PYTHON } from '../support/python.js';

it.each([
  ['v21.7.3', true],
  ['v22.1.0', true],
  ['v22.2.0', false],
])('Python, given Node %s, refuses it: %s', async (version, refused) => {
  const path = scratch();
  writeFileSync(path('node'), `#!/bin/sh\necho ${version}\n`, { mode: 0o755 });
  const env = { ...process.env, PATH: path() };
  const { code, stderr } = await launch(PYTHON, ['-m', 'xlchan', '--version'], { env }).done;
  const refusal = new RegExp(
    `^xlchan: .* is version ${version}\\. Install .* 22.12 or later.*\\n$`,
  );
  expect([code, stderr]).toEqual(refused ? [1, expect.stringMatching(refusal)] : [0, '']);
});
