import { expect } from 'vitest';
import { launch } from './cli.js';
import { PYTHON } from './python.js';

/** Runs a script of test/interop/python and returns the JSON that it prints. */
export async function python(script, ...args) {
  const { code, stdout, stderr } = await launch(PYTHON, [`test/interop/python/${script}`, ...args])
    .done;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}
