import { concat, concatMap, defer, type OperatorFunction } from 'rxjs';
import { scenarioFor, type ScenarioSource } from '../scenario/load.js';
import {
  checkBlock,
  lengthOf,
  type SampleBlock,
  type WaveformOptions,
} from '../signal/waveform/types.js';
import { warnerOf, type WarningOptions } from '../warnings.js';
import { type FrameStream, sourceOf } from './frame-stream.js';
import { liveSource } from './live-source.js';
import { Waveform } from './waveform.js';

export interface PropagateOptions extends WaveformOptions, WarningOptions {
  /** The frame at whose time the first sample is sent. By default it is the channel's first. */
  readonly from?: number;
}

/**
 * Sends a signal through a channel: a scenario, or the result of `replay`. Each block that goes in
 * gives one of the same length. The output is not late, so where there are delays a block comes out
 * only once 16 more samples have gone in, or the input has completed.
 */
export function propagate(
  channel: ScenarioSource | FrameStream,
  options: PropagateOptions,
): OperatorFunction<SampleBlock, SampleBlock> {
  const use = options.beams ? 'beams' : 'waveform';
  const source =
    sourceOf(channel) ?? liveSource(scenarioFor(use, channel as ScenarioSource, options));
  const warn = warnerOf(options);
  const { from = source.range[0] } = options;
  return (blocks$) =>
    defer(() => {
      let waveform: Waveform | undefined;
      /** The lengths of the blocks that have not come out: at most one for each sample of latency. */
      const waiting: number[] = [];
      function* take(block: SampleBlock): Generator<SampleBlock> {
        checkBlock(block);
        const length = lengthOf(block);
        waveform ??= new Waveform(source, options, from, { ports: block.ports, length });
        checkBlock(block, waveform.settings.outputs);
        const warning = waveform.append(block);
        if (warning) warn(warning);
        if (length > 0) waiting.push(length);
        while (waiting[0] <= waveform.ready) yield waveform.read(waiting.shift()!);
      }
      function* finish(): Generator<SampleBlock> {
        for (const length of waiting) yield waveform!.read(length);
      }
      return concat(blocks$.pipe(concatMap(take)), defer(finish));
    });
}
