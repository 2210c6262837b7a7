import { expect, it } from 'vitest';
import { launch } from '../support/cli.js';

const PROGRAM = `
  import { figure4 } from './dist/src/study/paper/figure-4.js';
  import { experimentOf } from './dist/src/study/paper/trial-plan.js';
  import { runBatch } from './dist/src/study/trials.js';
  const experiment = experimentOf(figure4(false).laterSetups[0], {});
  const heldAfter = (from, trials) => {
    runBatch({ ...experiment, from, trials });
    gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const before = heldAfter(0, 100);
  console.log(heldAfter(100, 500) - before);`;

it('holds no more after more trials at random azimuths', async () => {
  const flags = ['--expose-gc', '--no-concurrent-array-buffer-sweeping', '--input-type=module'];
  const { stdout, stderr } = await launch(process.execPath, [...flags, '-e', PROGRAM]).done;
  expect(stderr).toBe('');
  // The two parts of one 50 × 50 matrix take 40 kB, so keeping each would take 20 MB.
  expect(Number(stdout)).toBeLessThan(4e6);
});
