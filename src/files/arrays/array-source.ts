import { map } from 'rxjs';
import { computeMetrics } from '../../receiver/metrics.js';
import { DEFAULTS } from '../../scenario/defaults.js';
import {
  antennaCount,
  hasUserGains,
  noiseVarianceAt,
  portsPerUser,
  subcarrierCount,
  userCount,
} from '../../scenario/derived.js';
import type { Scenario } from '../../scenario/types.js';
import type { Frame, StreamInfo } from '../../stream/types.js';
import { userPlacement } from '../../world/user-motion.js';
import type { InputFile } from '../input-file.js';
import { powerWarning } from '../levels.js';
import { type ReadOptions, withOverrides } from '../read-options.js';
import { everyone, matrixPathReader } from '../stored-paths.js';
import type { StoredSource } from '../types.js';
import { type OpenChannel, openChannel } from './open-channel.js';
import { readNumbers, type Variable } from './variable.js';

/** H from a file of arrays, with its metrics computed as it is read. */
export async function arraySource(
  file: InputFile,
  variables: readonly Variable[],
  options: ReadOptions,
  warn: (line: string) => void,
  close: () => void,
): Promise<StoredSource> {
  const opened = await openChannel(file, variables, options, warn);
  const { channel, lengths, metadata, ranges, meanPower, maxDelaySeconds } = opened;
  const { info, notes } = await infoOf(file, opened, options, warn);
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
    frames: map((index: number): Frame => {
      const position = positionOf(index)!;
      const matrix = { ...matrixAt(position), noiseVariance, pilotFraction };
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
    pathReader(userIds) {
      if (maxDelaySeconds === undefined)
        return matrixPathReader(file, info, byIndex(matrixAt), userIds);
      const chosen = everyone(info, userIds);
      return byIndex((position) => channel.paths(position, chosen));
    },
    check: () => true,
    close,
  };
}

/** An exported scenario describes the array only if nobody has cut it down or scaled it since. */
function scenarioOf(
  { exported, lengths, maxDelaySeconds }: OpenChannel,
  { normalize }: ReadOptions,
): Scenario | undefined {
  if (!exported || normalize) return undefined;
  // The array may have been changed, so the scenario cannot give an estimate of it.
  const scenario = { ...exported };
  delete scenario.csi;
  if (maxDelaySeconds !== undefined && scenario.wideband)
    scenario.wideband = { ...scenario.wideband, subcarriers: 1 };
  const fits =
    antennaCount(scenario) === lengths.antenna &&
    userCount(scenario) === lengths.user &&
    subcarrierCount(scenario) === lengths.subcarrier;
  return fits ? scenario : undefined;
}

async function infoOf(
  file: InputFile,
  opened: OpenChannel,
  options: ReadOptions,
  warn: (line: string) => void,
): Promise<{ info: StreamInfo; notes: string[] }> {
  const { lengths, metadata, exported, maxDelaySeconds } = opened;
  const [times, indices] = opened.indexed
    ? [await metadata.plane('time', lengths.frame), await metadata.plane('index', lengths.frame)]
    : [];
  const storedStep =
    times &&
    Number(
      (
        readNumbers(times, lengths.frame - 1, 1)[0] / readNumbers(indices!, lengths.frame - 1, 1)[0]
      ).toPrecision(15),
    );
  const scenario = scenarioOf(opened, options);
  const storedNoise =
    options.snrDb === undefined ? await metadata.scalar('noise_variance') : undefined;
  if (storedNoise !== undefined && !(storedNoise >= 1e-100 && storedNoise <= 1e100))
    throw file.error(`its noise_variance is ${storedNoise}; give the noise with --snr-db`);
  const stored: StreamInfo = {
    scenario,
    antennas: lengths.antenna,
    users: lengths.user,
    portsPerUser: scenario ? portsPerUser(scenario) : 1,
    subcarriers: lengths.subcarrier,
    positions: await metadata.positions(lengths.antenna),
    noiseVariance: storedNoise ?? noiseVarianceAt((exported ?? DEFAULTS).snrDb),
    normalization: options.normalize ? 'total' : scenario?.normalization,
    unequalUsers: false,
    pilotFraction: (exported ?? DEFAULTS).pilotFraction,
    stepSeconds:
      exported?.evolution.stepSeconds ??
      (storedStep && storedStep > 0 && storedStep <= 1e6
        ? storedStep
        : DEFAULTS.evolution.stepSeconds),
    evolving: false,
    ...(maxDelaySeconds && { maxDelaySeconds }),
  };
  const changed = withOverrides(stored, options);
  const info = {
    ...changed,
    unequalUsers: changed.scenario !== undefined && hasUserGains(changed.scenario),
  };
  const { noiseVariance, pilotFraction, stepSeconds } = info;
  // A file that gives its own noise, or a scenario, has chosen its scale.
  const surprise =
    !exported && storedNoise === undefined && powerWarning(opened.meanPower, noiseVariance);
  if (surprise) warn(opened.meanPower > 0 ? `${surprise}; --normalize scales H to 0 dB` : surprise);
  const assumed = storedNoise === undefined && options.snrDb === undefined && !exported;
  const notes = [
    `noise variance ${Number(noiseVariance.toPrecision(6))}${assumed ? ' (assumed; --snr-db sets it)' : ''}, ` +
      `pilot fraction ${pilotFraction}, ${stepSeconds} s a frame${!exported && !storedStep && options.stepSeconds === undefined ? ' (assumed; --step sets it)' : ''}`,
  ];
  if (storedNoise !== undefined && options.normalize)
    notes.push("the file's noise variance is not scaled with H; --snr-db sets another");
  if (scenario && !info.scenario)
    notes.push('with another step its scenario no longer holds, and is left out');
  if (exported?.csi)
    notes.push(
      'its scenario has csi, which needs a trace; the SINR and any beams here are those of a receiver that knows H',
    );
  return { info, notes };
}
