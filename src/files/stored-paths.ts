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

/** For a file without paths: its scenario gives them again, and they must sum to the stored H. */
export function regeneratedPathReader(
  file: InputFile,
  info: StreamInfo,
  read: MatrixReader,
  userIds?: readonly number[],
): PathReader {
  const regenerate = scenarioPathReader(storedScenario(info.scenario!), userIds);
  const users = everyone(info, userIds);
  return (index) => {
    const frame = read(index);
    if (!frame) return undefined;
    const paths = regenerate(index)!;
    if (sumTo(paths, frame, users)) return paths;
    throw file.error(
      `frame ${index} is not the one that its scenario gives, so its paths cannot be made again`,
    );
  };
}

/** `readPaths` is for a file that holds paths, whose delays may have been changed too. */
export function scenarioCheck(
  info: StreamInfo,
  userIds: readonly number[],
  read: MatrixReader,
  readPaths?: PathReader,
): ScenarioCheck {
  const scenario = storedScenario(info.scenario!);
  const regenerate = scenarioPathReader(scenario, userIds);
  // Here every change of a delay turns its path.
  const farHz = 1 / (modelOf(scenario).maxDelaySeconds?.(scenario) || 1e-6);
  return (index) => {
    const frame = read(index);
    if (!frame) return undefined;
    const paths = regenerate(index)!;
    if (!sumTo(paths, frame, userIds)) return false;
    if (!readPaths)
      return (
        frame.subcarriers === 1 || sumTo(paths, frame, userIds, 0, subcarrierOffsetHz(scenario, 0))
      );
    const [stored, fresh] = [readPaths(index) ?? [], paths].map((each) =>
      sumOfPaths(each, info.antennas, userIds, farHz),
    );
    return isClose(stored, fresh);
  };
}

function sumTo(
  paths: readonly Path[],
  frame: Matrices,
  userIds: readonly number[],
  subcarrier = Math.floor(frame.subcarriers / 2),
  offsetHz = 0,
): boolean {
  const { antennas, users, subcarriers } = frame;
  const stored = subcarrierOf(frame.H, subcarriers, subcarrier);
  return isClose(
    selectColumns(stored, 2, users, userIds),
    sumOfPaths(paths, antennas, userIds, offsetHz),
  );
}
