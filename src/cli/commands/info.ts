import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { describeRanges } from '../../files/frame-ranges.js';
import { meanPowerOf } from '../../files/levels.js';
import type { StoredSource } from '../../files/types.js';
import { type Comparison, regenerate } from '../../files/verify.js';
import { LIMITS } from '../../scenario/limits.js';
import { decibels } from '../../signal/waveform/input-power.js';
import { FILE_HELP, open, type InputFlags, withInputFlags } from '../flags/input-flags.js';
import { whole } from '../flags/options.js';
import { dimensions, log, print, printable, Progress } from '../terminal.js';

interface InfoFlags extends InputFlags {
  readonly verify?: boolean;
  readonly json?: boolean;
  readonly workers?: number;
}

interface Verdict {
  readonly intact: boolean;
  /** Absent without a scenario. */
  readonly regenerated?: Comparison;
}

export function addInfo(program: Command): void {
  withInputFlags(program.command('info'))
    .description('summarise a file')
    .argument('<file>', FILE_HELP)
    .option('--verify', 'check its checksums, make it again from its scenario, and compare')
    .option('--workers <n>', 'threads that make it again (default: 1)', whole(1, LIMITS.workers))
    .option('--json', 'print JSON, with the whole scenario')
    .action(info);
}

async function info(path: string, flags: InfoFlags): Promise<void> {
  const warnings: string[] = [];
  const warn = (line: string): void => {
    warnings.push(line);
    log(`warning: ${line}`);
  };
  const source = await open(path, flags, warn);
  const verdict = flags.verify ? await verify(source, flags) : undefined;
  if (verdict && (!verdict.intact || verdict.regenerated?.different)) process.exitCode = 1;
  const { power: meanPower, frames: measured } = await meanPowerOf(source);
  const { scenario, stepSeconds, noiseVariance } = source.info;
  const snrDb = 10 * Math.log10(meanPower / noiseVariance);
  const { ranges, notes, condition, paths } = source;
  const { frames } = ranges;
  const bytes = statSync(path).size;
  if (flags.json) {
    const ends = ranges.merged().map(({ first, end }) => [first, end - 1]);
    const summary = {
      notes,
      bytes,
      frames,
      ranges: ends,
      ...source.info,
      positions: undefined,
      condition,
      paths,
      meanPower,
      snrDb,
      warnings,
      ...verdict,
    };
    return print(`${JSON.stringify(summary)}\n`);
  }
  const rounded = (value: number): number => Number(value.toPrecision(6));
  const rows = [
    ['File', `${notes[0]}, ${rounded(Math.ceil(bytes / 1e3) / 1e3)} MB`],
    ...notes.slice(1).map((note) => ['', note]),
    ['Frames', `${frames}: ${describeRanges(ranges.merged())}`],
    ['Duration', `${rounded(frames * stepSeconds)} s at ${rounded(1 / stepSeconds)} frames/s`],
    [
      'Channel',
      `${dimensions(source.info)}${condition ? ', with condition numbers' : ''}${paths ? ', with paths' : ''}`,
    ],
    [
      'Power',
      `a user's mean ‖h‖² is ${Number(meanPower.toPrecision(3))} (${decibels(meanPower)} dB)${measured < frames ? `, in ${measured} of the frames` : ''}`,
    ],
    [
      'Noise',
      `variance ${rounded(noiseVariance)}, which at that power is an SNR of ${decibels(meanPower / noiseVariance)} dB`,
    ],
    [
      'Scenario',
      scenario
        ? `seed ${scenario.seed}, on the ${scenario.evolution?.axis} axis; --json prints it`
        : 'none',
    ],
    ...(verdict
      ? [
          ['Damage', verdict.intact ? 'none found' : 'FOUND; see the warnings'],
          ['Made again', describe(verdict.regenerated)],
        ]
      : []),
  ];
  await print(rows.map(([label, text]) => `${label.padEnd(12)}${printable(text)}\n`).join(''));
}

async function verify(source: StoredSource, { workers }: InfoFlags): Promise<Verdict> {
  const intact = source.check();
  if (!source.info.scenario) return { intact };
  const { frames } = source.ranges;
  const progress = new Progress('frames');
  try {
    return {
      intact,
      regenerated: await regenerate(source, { workers }, (done) => progress.show(done, frames)),
    };
  } finally {
    progress.clear();
  }
}

function describe(comparison: Comparison | undefined): string {
  if (!comparison) return 'not possible without a scenario';
  const { frames, identical, different, firstDifference } = comparison;
  if (different > 0) return `${different} of ${frames} frames DIFFER, first in ${firstDifference}`;
  return `all ${frames} frames agree, ${identical === frames ? 'with H in the same bytes' : 'to float32 rounding'}`;
}
