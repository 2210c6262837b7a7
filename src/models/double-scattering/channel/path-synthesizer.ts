import { Block, Kernel } from '../../../kernel/kernel.js';
import { antennaCount, arrayOf, subPathCount } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import { checkPathCounts, DIRECT_RAY, type Path, wholeArrayPath } from '../../paths.js';
import type { CompactWorld } from '../world/compact.js';
import { LineOfSightRays } from './line-of-sight.js';
import { RaySum } from './ray-sum.js';
import { factorsSharedGains } from './shared-gains.js';

/** Turns worlds into paths, by the same ray sum as H. It makes no subcarriers. */
export class PathSynthesizer {
  private readonly kernel = new Kernel();
  private readonly column = new Block(this.kernel);
  private readonly rays: RaySum;
  private readonly direct: LineOfSightRays | undefined;
  private readonly chosen: ReadonlySet<number> | undefined;

  /** With `userIds` it makes the paths of those users only, and costs that much less. */
  constructor(
    readonly scenario: Scenario,
    userIds?: readonly number[],
  ) {
    this.rays = new RaySum(this.kernel, scenario, true);
    this.direct = scenario.lineOfSight && new LineOfSightRays(this.kernel, scenario);
    this.chosen = userIds && new Set(userIds);
  }

  /**
   * In rising order of user. A user's direct ray comes first, then its clusters by id, each with all
   * its sub-paths. One that has no scatterer at the moment has gains of zero.
   */
  paths(world: CompactWorld): Path[] {
    const { scenario, direct, chosen } = this;
    const { members } = world;
    const { clusters } = members;
    const users = chosen ? members.users.filter(({ id }) => chosen.has(id)) : members.users;
    const links = chosen ? world.links.filter(({ userId }) => chosen.has(userId)) : world.links;
    const antennas = antennaCount(scenario);
    const regions = new Map(
      clusters.map(({ shape }) => [shape.id, arrayOf(scenario).antennasOf(shape.region)]),
    );
    let count = direct ? users.length * antennas : 0;
    for (const { clusterId } of links) {
      const { rows, columns } = regions.get(clusterId)!;
      count += subPathCount(scenario) * rows * columns;
    }
    const pathCount = links.length * subPathCount(scenario) + (direct ? users.length : 0);
    checkPathCounts(pathCount, count, world.index);
    const whole = !chosen || factorsSharedGains(scenario);
    this.rays.addTo(0, whole ? world : { ...world, members: { clusters, users }, links });

    // One buffer for all the gains is quicker to make, and to pass to another thread.
    const all = new Float32Array(2 * count);
    let used = 0;
    const copy = (gains: Float32Array): Float32Array => {
      all.set(gains, used);
      return all.subarray(used, (used += gains.length));
    };
    const paths: Path[] = [];
    let next = 0;
    for (const { id: userId } of users) {
      if (direct)
        paths.push(wholeArrayPath(userId, DIRECT_RAY, copy(this.directRay(userId, world))));
      for (; links[next]?.userId === userId; next++) {
        const { clusterId } = links[next];
        const { firstAntenna, rows, columns, rowStride } = regions.get(clusterId)!;
        for (const sums of this.rays.pathSums(clusterId)) {
          const { delaySeconds } = sums;
          const gains = copy(sums.gainsOf(userId));
          paths.push({
            userId,
            clusterId,
            delaySeconds,
            firstAntenna,
            rows,
            columns,
            rowStride,
            gains,
          });
        }
      }
    }
    return paths;
  }

  private directRay(userId: number, world: CompactWorld): Float32Array {
    const length = 2 * antennaCount(this.scenario);
    const at = this.column.reserve(4 * length);
    this.direct!.write(at, 1, userId, world);
    return this.kernel.f32.subarray(at / 4, at / 4 + length);
  }
}
