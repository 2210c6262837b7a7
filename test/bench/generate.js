// Python's `generate` against `xlchan run --out`, each from its start to its end.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { PYTHON, setup } from '../support/python.js';
import { runToEnd, SCENARIO } from './common.js';
import { race } from './turns.js';

const FRAMES = 10_000;

export default async function generate() {
  setup();
  const folder = mkdtempSync(join(tmpdir(), 'xlchan-'));
  let memory = 0;
  const turns = {
    async 'run --out'() {
      const started = performance.now();
      await runToEnd(
        'run',
        SCENARIO,
        '--frames',
        FRAMES,
        '--out',
        join(folder, 'a.npz'),
        '--force',
      );
      return (1000 * FRAMES) / (performance.now() - started);
    },
    async generate() {
      const { stdout } = await promisify(execFile)(PYTHON, [
        'test/bench/generate.py',
        SCENARIO,
        FRAMES,
      ]);
      const result = JSON.parse(stdout);
      memory = Math.max(memory, result.memory);
      return FRAMES / result.seconds;
    },
  };
  const ratio = await race(`256x32, ${FRAMES} frames`, turns, 5).finally(() =>
    rmSync(folder, { recursive: true }),
  );
  console.log(`Python's memory grew by ${memory.toFixed(3)} times the size of the result`);
  return ratio('generate', 'run --out') >= 0.7 && memory <= 1.5;
}
