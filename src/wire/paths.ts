import { gainCount, type Path } from '../models/paths.js';
import { bytesOf, floatsOf } from './bytes.js';
import type { pb } from './schema.js';

export function pathsToWire(paths: readonly Path[]): pb.Paths.$Properties {
  const all = new Float32Array(2 * gainCount(paths));
  let used = 0;
  for (const { gains } of paths) {
    all.set(gains, used);
    used += gains.length;
  }
  // A path has the field names of its message, which leaves out its gains.
  return { paths: paths as Path[], gains: bytesOf(all) };
}

export function pathsFromWire(message: pb.Paths): Path[] {
  const all = floatsOf(message.gains);
  let used = 0;
  return message.paths.map((path) => {
    const { userId, delaySeconds, firstAntenna, rows, columns, rowStride } = path;
    const gains = all.subarray(used, (used += 2 * rows * columns));
    const clusterId = Number(path.clusterId);
    return { userId, clusterId, delaySeconds, firstAntenna, rows, columns, rowStride, gains };
  });
}

/** Whether the message holds paths in rising order of user, that all lie within such a channel. */
export function pathsFit({ paths, gains }: pb.Paths, antennas: number, users: number): boolean {
  return (
    gains.length === 8 * gainCount(paths) &&
    paths.every(
      ({ userId, delaySeconds, firstAntenna, rows, columns, rowStride }, i) =>
        userId < users &&
        userId >= (paths[i - 1]?.userId ?? 0) &&
        delaySeconds >= 0 &&
        delaySeconds < Infinity &&
        rows * columns > 0 &&
        columns <= rowStride &&
        firstAntenna + (rows - 1) * rowStride + columns <= antennas,
    )
  );
}
