import type { Command } from 'commander';
import { frameStream } from '../stream/frame-stream.js';
import { liveSource } from '../stream/live-source.js';
import { OUTPUT_FORMATS } from '../trace/export.js';
import { type BatchFlags, runBatch, withBatchFlags } from './batch.js';
import {
  frameCount,
  frameIndex,
  SCENARIO_HELP,
  type ScenarioFlags,
  scenarioFrom,
  withScenarioFlags,
} from './options.js';

interface RunFlags extends ScenarioFlags, BatchFlags {
  readonly frames: number;
  readonly from?: number;
  readonly out?: string;
}

export function addRun(program: Command): void {
  withBatchFlags(withScenarioFlags(program.command('run')))
    .description('compute frames as fast as possible, print a summary, and optionally save them')
    .argument('<scenario>', SCENARIO_HELP)
    .requiredOption('--frames <n>', 'how many frames', frameCount)
    .option('--from <n>', 'the first frame (default: 0)', frameIndex)
    .option('--out <file>', `save to a file: ${OUTPUT_FORMATS}`)
    .action((name: string, flags: RunFlags) => {
      const { frames, from, out, condition = false } = flags;
      const source = liveSource(scenarioFrom(name, flags), flags);
      return runBatch(
        frameStream(source, { from, frames }),
        { info: source.info, frames, condition },
        out,
        flags,
      );
    });
}
