import type { Command } from 'commander';
import { isArraysPath, isTracePath, OUTPUT_FORMATS } from '../../files/export.js';
import { liveSource } from '../../stream/live-source.js';
import { type BatchFlags, runBatch, withBatchFlags } from '../batch.js';
import {
  frameCount,
  SCENARIO_HELP,
  type ScenarioFlags,
  scenarioFrom,
  withScenarioFlags,
} from '../flags/options.js';

interface RunFlags extends ScenarioFlags, BatchFlags {
  readonly frames: number;
  readonly out?: string;
}

export function addRun(program: Command): void {
  withBatchFlags(withScenarioFlags(program.command('run')))
    .description('compute frames as fast as possible, print a summary, and optionally save them')
    .argument('<scenario>', SCENARIO_HELP)
    .requiredOption('--frames <n>', 'how many frames', frameCount)
    .option('--out <file>', `save to a file: ${OUTPUT_FORMATS}`)
    .action((name: string, flags: RunFlags) => {
      const { from = 0, frames, out } = flags;
      // Waveforms can later be sent through such a file.
      const keepsScenario = isTracePath(out ?? '') || isArraysPath(out ?? '');
      return runBatch(
        liveSource(scenarioFrom(name, flags, keepsScenario ? 'any' : 'frames'), flags, true),
        { from, frames, out, recording: true },
        flags,
      );
    });
}
