import { map } from 'rxjs';
import { userPlacement } from '../../models/user-motion.js';
import { computeMetrics } from '../../receiver/metrics.js';
import type { Frame, PathReader, StreamInfo } from '../../stream/types.js';
import type { InputFile } from '../input-file.js';
import type { ReadOptions } from '../read-options.js';
import { estimateMaker, keepsEstimates } from '../stored-estimates.js';
import {
  everyone,
  matrixPathReader,
  regeneratedPathReader,
  scenarioCheck,
} from '../stored-paths.js';
import type { StoredSource } from '../types.js';
import type { Arrangement } from './arrangement.js';
import { infoOf } from './array-info.js';
import { openChannel, type OpenChannel } from './open-channel.js';
import { readNumbers } from './variable.js';

/** H from a file of arrays, with its metrics computed as it is read. */
export async function arraySource(
  file: InputFile,
  arrangement: Arrangement,
  options: ReadOptions,
  warn: (line: string) => void,
  close: () => void,
): Promise<StoredSource> {
  const opened = await openChannel(file, arrangement, options, warn);
  const { channel, lengths, metadata, ranges, meanPower, maxDelaySeconds } = opened;
  const { info, notes } = await infoOf(file, opened, options);
  const estimateAt = estimatesOf(file, opened, info);
  const { antennas, users, subcarriers, noiseVariance, pilotFraction, stepSeconds } = info;
  const clusters = opened.indexed ? await metadata.plane('clusters', lengths.frame) : undefined;
  const { condition = false } = options;
  const { range } = ranges;
  const positionOf = (index: number): number | undefined => {
    const stretch = ranges.holding(index);
    return stretch && stretch.position + index - stretch.first;
  };
  const matrixAt = (position: number): Pick<Frame, 'H' | 'antennas' | 'users' | 'subcarriers'> => ({
    antennas,
    users,
    subcarriers,
    H: channel.matrix(position),
  });
  /** Gives undefined for a frame that the file lacks. */
  const byIndex =
    <T>(read: (position: number) => T) =>
    (index: number): T | undefined =>
      ranges.holding(index) && read(positionOf(index)!);
  const stored = { info, read: byIndex(matrixAt) };
  const storedPaths = (userIds?: readonly number[]): PathReader | undefined => {
    const chosen = everyone(info, userIds);
    return maxDelaySeconds === undefined
      ? undefined
      : byIndex((position) => channel.paths(position, chosen));
  };
  return {
    info,
    condition,
    paths: false,
    range,
    ranges,
    lookahead: 1,
    meanPower,
    notes: [...opened.notes, ...notes],
    nextFrom: (index) => ranges.next(index, range[1]),
    frames: map(({ index }): Frame => {
      const position = positionOf(index)!;
      const matrix = { ...matrixAt(position), noiseVariance, pilotFraction };
      if (estimateAt) Object.assign(matrix, { estimate: estimateAt(position, index, matrix.H) });
      return {
        index,
        time: index * stepSeconds,
        ...matrix,
        clusters: clusters ? readNumbers(clusters, position, 1)[0] >>> 0 : 0,
        events: [],
        ...(info.scenario && userPlacement(info.scenario, index)(index)),
        ...computeMetrics(matrix, { condition }),
      };
    }),
    worldReader: () => async () => undefined,
    pathReader: (userIds) =>
      storedPaths(userIds) ??
      (info.scenario && subcarriers > 1
        ? regeneratedPathReader(file, stored, userIds)
        : matrixPathReader(file, info, stored.read, userIds)),
    scenarioCheck: (userIds) => scenarioCheck(stored, userIds, storedPaths(userIds)),
    check: () => true,
    close,
  };
}

/** The stored estimates, unless there are none or the SNR has changed their noise. */
function estimatesOf(
  file: InputFile,
  { estimate, exported, indexed }: OpenChannel,
  { scenario, estimated }: StreamInfo,
): ((position: number, index: number, H: Float32Array) => Float32Array) | undefined {
  if (!estimated) return undefined;
  if (estimate && !(scenario?.csi && !keepsEstimates(exported!, scenario)))
    return (position) => estimate.matrix(position);
  if (!scenario || !indexed)
    throw file.error(
      'its scenario has csi, but no longer gives these frames or their estimates; ' +
        'convert the file as xlchan wrote it, which adds H_est, or save H alone, for receivers that know it',
    );
  const make = estimateMaker(file, scenario);
  return (_, index, H) => make(index, H);
}
