import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { launch, scratch } from '../support/cli.js';
import { PYTHON } from '../support/python.js';

const inValidation = (name) => `test/validation/${name}`;

const matrixForm = (args, inFolder = inValidation) =>
  launch(PYTHON, [inFolder('matrix_form.py'), ...args]).done;

it('the matrix form gives the stored figures again', async () => {
  const rows = [
    [1, 'paper-static'],
    [5, 'paper-upa'],
    [8, 'paper-static, db-per-metre'],
    [11, 'paper-dynamic'],
    [12, 'paper-static, shared'],
  ];
  const numbers = rows.map(([number]) => number);
  const { code, stdout, stderr } = await matrixForm(['--trials', 50, ...numbers]);
  expect(code, stdout + stderr).toBe(0);
  for (const [number, name] of rows) expect(stdout).toContain(`| ${number} | ${name} |`);
  expect(stdout).toContain('5 passed, 0 failed');
});

it.each([
  ['se', 10],
  ['sinrDb', 3],
])('a stored %s that is off by %d fails its row', async (key, offset) => {
  const path = scratch();
  for (const name of ['matrix_form.py', 'matrix_channel.py'])
    copyFileSync(inValidation(name), path(name));
  const reference = JSON.parse(readFileSync(inValidation('reference.json'), 'utf8'));
  reference.rows[0][key][2] += offset;
  writeFileSync(path('reference.json'), JSON.stringify(reference));
  const { code, stdout, stderr } = await matrixForm(['--trials', 30, 1], path);
  expect(stdout, stderr).toContain('0 passed, 1 failed');
  expect(code).toBe(1);
});

it.each([
  ['0', 'numbered from 1'],
  ['--trials=1', 'at least 2 trials'],
])('the argument %s is refused', async (argument, reason) => {
  const { code, stderr } = await matrixForm([argument]);
  expect(stderr).toContain(reason);
  expect(code).toBe(2);
});
