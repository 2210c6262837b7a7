// Paths as dense arrays, whose last axis has a place for each path of the user with the most.
import { InputError } from '../../errors.js';
import { forEachGain, maxPathCount, type Path } from '../../models/paths.js';
import { LIMITS } from '../../scenario/limits.js';
import type { Frame, FrameSource } from '../../stream/types.js';
import type { ExportContents } from '../types.js';
import type { Series } from './array-spec.js';

/** Stands for the cluster's id in a place that holds no path. */
const UNUSED = -2n;

/** Calls `visit` for each path, with its place among those of its user. */
function forEachPlace(paths: readonly Path[], visit: (path: Path, place: number) => void): void {
  let place = 0;
  paths.forEach((path, i) => {
    place = path.userId === paths[i - 1]?.userId ? place + 1 : 0;
    visit(path, place);
  });
}

/** The length of the path axis. Where there are worlds, they alone tell it. */
export async function pathsPerUser(
  source: FrameSource,
  from: number,
  frames: number,
  onFrame: (done: number) => void = () => undefined,
): Promise<number> {
  const { scenario, antennas, users } = source.info;
  const [readWorld, readPaths] = [source.worldReader(), source.pathReader()];
  let most = 1;
  for (let done = 0, index = from; done < frames; onFrame(++done), index++) {
    index = source.nextFrom?.(index) ?? index;
    const world = scenario && (await readWorld(index));
    if (world) most = Math.max(most, maxPathCount(scenario, world));
    else forEachPlace(readPaths(index) ?? [], (_, place) => (most = Math.max(most, place + 1)));
  }
  if (antennas * users * most <= LIMITS.pathGains) return most;
  throw new InputError(
    `a frame of path_gains would have ${antennas} antennas × ${users} users × ${most} paths, and the limit is ` +
      `${LIMITS.pathGains} entries; write an .mcap trace, which holds only each path's region`,
  );
}

export function pathSeries({ info, frames, pathsPerUser: places }: ExportContents): Series[] {
  if (places === undefined) return [];
  const { antennas, users } = info;
  const gains = new Float32Array(2 * antennas * users * places);
  const filled = <T>(
    array: T,
    frame: Frame,
    put: (array: T, at: number, path: Path) => void,
  ): T => {
    forEachPlace(frame.paths!, (path, place) => {
      if (place >= places)
        throw new InputError(`frame ${frame.index} has more paths than its world`);
      put(array, path.userId * places + place, path);
    });
    return array;
  };
  return [
    {
      name: 'path_gains',
      element: 'complex64',
      shape: [frames, antennas, users, places],
      slice: (frame) =>
        filled(gains.fill(0), frame, (array, at, path) =>
          forEachGain(path, (antenna, from) => {
            const to = 2 * (antenna * users * places + at);
            array[to] = path.gains[from];
            array[to + 1] = path.gains[from + 1];
          }),
        ),
    },
    {
      name: 'path_delays',
      element: 'float64',
      shape: [frames, users, places],
      slice: (frame) =>
        filled(new Float64Array(users * places), frame, (array, at, { delaySeconds }) => {
          array[at] = delaySeconds;
        }),
    },
    {
      name: 'path_clusters',
      element: 'int64',
      shape: [frames, users, places],
      slice: (frame) =>
        filled(
          new BigInt64Array(users * places).fill(UNUSED),
          frame,
          (array, at, { clusterId }) => {
            array[at] = BigInt(clusterId);
          },
        ),
    },
  ];
}
