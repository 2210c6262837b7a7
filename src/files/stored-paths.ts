// The paths of frames that were read from a file.
import { argument } from '../argument-names.js';
import { type Path, pathsOfMatrix, pathsOfUsers, sumOfPaths } from '../models/paths.js';
import { modelOf } from '../models/registry.js';
import { firstNonFinite } from '../receiver/finite.js';
import { selectColumns, subcarrierOf } from '../receiver/types.js';
import { subcarrierOffsetHz } from '../scenario/derived.js';
import { storedScenario } from '../scenario/load.js';
import { scenarioPathReader } from '../stream/live-source.js';
import type { ChannelFrame, PathReader, ScenarioCheck, StreamInfo } from '../stream/types.js';
import { isClose } from './closeness.js';
import type { InputFile } from './input-file.js';

type Matrices = Pick<ChannelFrame, 'H' | 'antennas' | 'users' | 'subcarriers'>;

type MatrixReader = (index: number) => Matrices | undefined;

export function everyone({ users }: StreamInfo, userIds?: readonly number[]): number[] {
  return userIds?.toSorted((a, b) => a - b) ?? [...Array(users).keys()];
}

/** For a trace that holds its paths. */
export function storedPathReader(
  file: InputFile,
  info: StreamInfo,
  read: PathReader,
  userIds?: readonly number[],
): PathReader {
  const users = everyone(info, userIds);
  return (index) => {
    const paths = read(index);
    if (paths?.some(({ gains }) => firstNonFinite(gains) >= 0))
      throw file.error(`a path of frame ${index} has a gain that is not finite`);
    return paths && pathsOfUsers(paths, users);
  };
}

/** For a channel from elsewhere: each column of H is one path, with no delay. */
export function matrixPathReader(
  file: InputFile,
  info: StreamInfo,
  read: MatrixReader,
  userIds?: readonly number[],
): PathReader {
  if (info.subcarriers > 1) {
    throw file.error(
      `its H has ${info.subcarriers} subcarriers, which do not tell the delays of its paths; ` +
        `use the scenario that made it, a trace of that scenario, path gains with ${argument('delays')}, or an H with one subcarrier`,
    );
  }
  const users = everyone(info, userIds);
  return (index) => {
    const frame = read(index);
    return frame && pathsOfMatrix(frame, users);
  };
}

/** The frames of a file that names a scenario. */
export interface ScenarioFrames {
  readonly info: StreamInfo;
  readonly read: MatrixReader;
  /** They were recorded as they were made, so one subcarrier speaks for all. Arrays may have been changed at any. */
  readonly recorded?: boolean;
}

/** Gives the scenario's paths of a frame, false if they do not sum to the stored H, and undefined without that frame. */
function regenerator(
  { info, read, recorded }: ScenarioFrames,
  userIds?: readonly number[],
): (index: number) => readonly Path[] | false | undefined {
  const scenario = storedScenario(info.scenario!);
  const regenerate = scenarioPathReader(scenario, userIds);
  const { antennas, users, subcarriers } = info;
  const chosen = everyone(info, userIds);
  const checked = recorded ? [Math.floor(subcarriers / 2)] : [...Array(subcarriers).keys()];
  return (index) => {
    const frame = read(index);
    if (!frame) return undefined;
    const paths = regenerate(index)!;
    const fits = checked.every((n) =>
      isClose(
        selectColumns(subcarrierOf(frame.H, subcarriers, n), 2, users, chosen),
        sumOfPaths(paths, antennas, chosen, subcarrierOffsetHz(scenario, n)),
      ),
    );
    return fits && paths;
  };
}

/** For a file without paths, whose scenario gives them again. */
export function regeneratedPathReader(
  file: InputFile,
  frames: ScenarioFrames,
  userIds?: readonly number[],
): PathReader {
  const regenerate = regenerator(frames, userIds);
  return (index) => {
    const paths = regenerate(index);
    if (paths !== false) return paths;
    throw file.error(
      `frame ${index} is not the one that its scenario gives, so its paths cannot be made again`,
    );
  };
}

/** `readPaths` is for a file that holds paths, whose delays may have been changed too. */
export function scenarioCheck(
  frames: ScenarioFrames,
  userIds: readonly number[],
  readPaths?: PathReader,
): ScenarioCheck {
  const [{ antennas }, scenario] = [frames.info, storedScenario(frames.info.scenario!)];
  const regenerate = regenerator(frames, userIds);
  // Here every change of a delay turns its path.
  const farHz = 1 / (modelOf(scenario).maxDelaySeconds?.(scenario) || 1e-6);
  return (index) => {
    const paths = regenerate(index);
    if (!paths || !readPaths) return paths && true;
    const [stored, fresh] = [readPaths(index) ?? [], paths].map((each) =>
      sumOfPaths(each, antennas, userIds, farHz),
    );
    return isClose(stored, fresh);
  };
}
