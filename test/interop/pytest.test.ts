// The tests of the Python package are in test/python.
import { expect, it } from 'vitest';
import { launch } from '../support/cli.js';
import { PYTHON } from '../support/python.js';

/** Many of the tests only wait, so two cores take three at a time. */
const WORKERS = ['--numprocesses=3', '--dist=worksteal'];

it('the pytest suite passes, and skips nothing', { timeout: 900_000 }, async () => {
  const { code, stdout, stderr } = await launch(PYTHON, [
    '-m',
    'pytest',
    'test/python',
    '--quiet',
    '--color=no',
    ...WORKERS,
  ]).done;
  expect(code, stdout + stderr).toBe(0);
  expect(stdout.trimEnd().split('\n').at(-1)).toMatch(/^\d+ passed(, \d+ warnings?)? in /);
});
