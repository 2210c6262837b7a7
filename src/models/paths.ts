// Paths as plain data. It runs in browsers too, so it imports no kernel.
import { InputError } from '../errors.js';
import { subPathCount } from '../scenario/derived.js';
import { LIMITS } from '../scenario/limits.js';
import type { Scenario } from '../scenario/types.js';
import type { WorldState } from './world.js';

/** Stands for a cluster's id in a path that has none. */
export const DIRECT_RAY = -1;
export const UNKNOWN_CLUSTER = -3;

/**
 * One delay from one user to the array. A user's channel at the offset f from the carrier is the sum
 * of its paths' gains, each times exp(−j2π·f·delay).
 */
export interface Path {
  readonly userId: number;
  /** −1 for the direct ray, and −3 in a channel from elsewhere. */
  readonly clusterId: number;
  readonly delaySeconds: number;
  /** Its gain (r, c) is at antenna firstAntenna + r·rowStride + c. At the others it is zero. */
  readonly firstAntenna: number;
  readonly rows: number;
  readonly columns: number;
  readonly rowStride: number;
  /** Complex64, rows × columns. */
  readonly gains: Float32Array;
}

/** A path that reaches every antenna. */
export function wholeArrayPath(userId: number, clusterId: number, gains: Float32Array): Path {
  const columns = gains.length / 2;
  const region = { firstAntenna: 0, rows: 1, columns, rowStride: columns };
  return { userId, clusterId, delaySeconds: 0, ...region, gains };
}

/** Calls `visit` for each antenna of a path, with the position of its gain's real part. */
export function forEachGain(path: Path, visit: (antenna: number, at: number) => void): void {
  const { firstAntenna, rows, columns, rowStride } = path;
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at += 2)
      visit(firstAntenna + row * rowStride + column, at);
  }
}

/** H at an offset from the carrier, antennas × the listed users. */
export function sumOfPaths(
  paths: readonly Path[],
  antennas: number,
  userIds: readonly number[],
  offsetHz = 0,
): Float32Array {
  const columnOf = new Map(userIds.map((userId, column) => [userId, column]));
  const H = new Float32Array(2 * antennas * userIds.length);
  for (const path of paths) {
    const column = columnOf.get(path.userId);
    if (column === undefined) continue;
    const { gains } = path;
    const phase = -2 * Math.PI * offsetHz * path.delaySeconds;
    const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
    for (let row = 0, at = 0; row < path.rows; row++) {
      let entry = 2 * ((path.firstAntenna + row * path.rowStride) * userIds.length + column);
      for (const end = at + 2 * path.columns; at < end; at += 2, entry += 2 * userIds.length) {
        H[entry] += gains[at] * cos - gains[at + 1] * sin;
        H[entry + 1] += gains[at] * sin + gains[at + 1] * cos;
      }
    }
  }
  return H;
}

/** The columns of a narrowband H, as one path without delay for each of the listed users. */
export function pathsOfMatrix(
  { H, antennas, users }: { H: Float32Array; antennas: number; users: number },
  userIds: readonly number[],
): Path[] {
  return userIds.map((userId) => {
    const gains = new Float32Array(2 * antennas);
    for (let at = 0, from = 2 * userId; at < gains.length; at += 2, from += 2 * users) {
      gains[at] = H[from];
      gains[at + 1] = H[from + 1];
    }
    return wholeArrayPath(userId, UNKNOWN_CLUSTER, gains);
  });
}

/** The most paths that any user has in a world, found without making them. */
export function maxPathCount(scenario: Scenario, { links }: WorldState): number {
  let [most, run] = [0, 0];
  links.forEach(({ userId }, i) => {
    run = userId === links[i - 1]?.userId ? run + 1 : 1;
    most = Math.max(most, run);
  });
  return most * subPathCount(scenario) + (scenario.lineOfSight ? 1 : 0);
}

/** How many complex gains the paths have in all. */
export function gainCount(paths: readonly Pick<Path, 'rows' | 'columns'>[]): number {
  return paths.reduce((count, { rows, columns }) => count + rows * columns, 0);
}

/** The paths of the listed users, in that order. */
export function pathsOfUsers(paths: readonly Path[], userIds: Iterable<number>): Path[] {
  const groups = new Map(Array.from(userIds, (userId) => [userId, [] as Path[]]));
  for (const path of paths) groups.get(path.userId)?.push(path);
  return [...groups.values()].flat();
}

/** Refuses a frame's paths by their number, before any is made. */
export function checkPathCounts(paths: number, gains: number, index: number): void {
  const [count, what, limit] =
    paths > LIMITS.paths ? [paths, 'paths', LIMITS.paths] : [gains, 'path gains', LIMITS.pathGains];
  if (count <= limit) return;
  throw new InputError(
    `frame ${index} has ${count} ${what}, and the limit is ${limit}; use fewer users, clusters or sub-paths`,
  );
}
