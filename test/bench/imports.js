// The memory that it takes to convert an HDF5 file with 2 GB of numbers.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PYTHON, setup } from '../support/python.js';
import { runToEnd } from './common.js';

const python = (...args) => execFileSync(PYTHON, ['test/bench/imports.py', ...args]).toString();

export default async function imports() {
  setup();
  const folder = mkdtempSync(join(tmpdir(), 'xlchan-bench-'));
  const [input, output] = [join(folder, 'in.h5'), join(folder, 'out.npy')];
  let met = true;
  try {
    for (const storage of ['plain', 'gzip']) {
      python(storage, input);
      const started = performance.now();
      const { peakMb } = await runToEnd('convert', input, output);
      const seconds = (performance.now() - started) / 1000;
      const same = python('compare', input, output).trim() === 'True';
      console.log(
        `${storage}, ${(statSync(input).size / 1e9).toFixed(2)} GB: ${seconds.toFixed(0)} s, peak ${peakMb} MB, ${same ? 'the same numbers' : 'OTHER NUMBERS'}`,
      );
      met &&= same && peakMb < 400;
      rmSync(output);
    }
    return met;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
