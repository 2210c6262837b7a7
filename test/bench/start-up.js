// How long a short command takes, against a Node that does nothing.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipedJob } from '../support/piped-job.js';
import { MAIN, median } from './common.js';

const ROUNDS = 15;

const PIPED = join(dirname(MAIN), 'piped/main.js');
/** Reading extra certificates would slow every Node alike, and flatter the ratios. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

function milliseconds({ args, input }) {
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { input, env });
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stderr}`);
  return performance.now() - started;
}

export default function startUp() {
  const folder = mkdtempSync(join(tmpdir(), 'xlchan-bench-'));
  const empty = join(folder, 'empty.js');
  const run = [MAIN, 'run', 'live', '--frames', '1'];
  const saving = (name) => [...run, '--force', '--out', join(folder, name)];
  const cases = [
    { name: 'bare Node', args: [empty] },
    { name: '--version', args: [MAIN, '--version'], most: 3 },
    { name: 'run, one frame', args: run, most: 7 },
    { name: 'the same, to .npz', args: saving('a.npz'), most: 7 },
    { name: 'the same, to .mcap', args: saving('a.mcap'), most: 7 },
    {
      name: "Python's job for one frame",
      args: [PIPED],
      input: pipedJob({ job: 'generate', scenario: 'live', from: 0, frames: 1 }),
      most: 7,
    },
  ];
  try {
    writeFileSync(empty, '');
    // They take turns, so that all meet the same load.
    const rounds = Array.from({ length: ROUNDS }, () => cases.map(milliseconds));
    const times = cases.map((_, i) => median(rounds.map((round) => round[i])));
    cases.forEach(({ name }, i) =>
      console.log(`${name}: ${times[i].toFixed(0)} ms, ${(times[i] / times[0]).toFixed(1)} times`),
    );
    return cases.every(({ most = 1 }, i) => times[i] <= most * times[0]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
