// The default `reproduce`, a sweep on one thread and on two, and a sweep's memory.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median, runToEnd } from './common.js';

/** Kept, for the plots in docs/. */
const FIGURES = 'dist/figures';

async function timed(...args) {
  const started = performance.now();
  const { peakMb } = await runToEnd(...args.map(String));
  return { seconds: (performance.now() - started) / 1000, peakMb };
}

export default async function sweeps() {
  const folder = mkdtempSync(join(tmpdir(), 'xlchan-'));
  const sweep = (users, trials, workers, ...more) =>
    timed(
      'sweep',
      'paper-static',
      '--vary',
      `users.count=${users}`,
      '--trials',
      trials,
      '--workers',
      workers,
      '--out',
      join(folder, 'a.csv'),
      '--force',
      ...more,
    );
  try {
    const gains = [];
    for (let round = 0; round < 3; round++) {
      const [one, two] = [await sweep('64,128', 1200, 1), await sweep('64,128', 1200, 2)];
      gains.push(one.seconds / two.seconds);
    }
    console.log(
      `two threads: ${median(gains).toFixed(2)} times one (${gains.map((gain) => gain.toFixed(2))})`,
    );
    const small = ['--set', 'clusters.count=2'];
    // A shorter sweep ends before its heaps have grown to their steady size.
    const [few, many] = [await sweep(2, 5e5, 2, ...small), await sweep(2, 5e6, 2, ...small)];
    console.log(
      `peak memory: ${few.peakMb} MB for 500,000 trials, ${many.peakMb} MB for 5 million`,
    );
    const { seconds, peakMb } = await timed(
      'reproduce',
      '--out',
      FIGURES,
      '--force',
      '--workers',
      2,
    );
    console.log(`reproduce on two threads: ${seconds.toFixed(0)} s, ${peakMb} MB, into ${FIGURES}`);
    return median(gains) >= 1.7 && many.peakMb < 1.25 * few.peakMb && seconds < 300;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
