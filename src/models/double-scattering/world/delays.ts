// The delays of clusters and of their sub-paths, in a wideband channel.
import { hasSubPaths, subPathCount } from '../../../scenario/derived.js';
import type { Scenario } from '../../../scenario/types.js';
import type { RandomKey } from '../../random-key.js';
import { draw, MAX_EXPONENTIAL_MEANS } from '../../random.js';
import type { Cluster } from '../../world.js';

type Delays = Pick<Cluster, 'delaySeconds' | 'subPathDelaysSeconds'>;

export function drawDelays(scenario: Scenario, clusterKey: RandomKey): Delays {
  if (!scenario.wideband) return {};
  const { delaySpreadSeconds, clusterSpreadSeconds = 0 } = scenario.wideband;
  const delaySeconds = draw(
    { exponential: { mean: delaySpreadSeconds } },
    clusterKey.uniform('/delay'),
  );
  if (!hasSubPaths(scenario)) return { delaySeconds };
  const uniform = clusterKey.uniform('/sub-path-delays');
  const subPathDelaysSeconds = Array.from(
    { length: subPathCount(scenario) },
    () => delaySeconds + draw({ exponential: { mean: clusterSpreadSeconds } }, uniform),
  );
  return { delaySeconds, subPathDelaysSeconds };
}

export function drawSubPath(scenario: Scenario, scattererKey: RandomKey): number {
  return Math.floor(subPathCount(scenario) * scattererKey.uniform('/sub-path').next());
}

/** The delay of each path that a cluster gives a user. */
export function pathDelaysOf(cluster: Delays): readonly number[] {
  return cluster.subPathDelaysSeconds ?? [cluster.delaySeconds ?? 0];
}

/** No path of the scenario is ever later than this. */
export function maxDelaySeconds({ wideband }: Scenario): number {
  const { delaySpreadSeconds = 0, clusterSpreadSeconds = 0 } = wideband ?? {};
  return MAX_EXPONENTIAL_MEANS * (delaySpreadSeconds + clusterSpreadSeconds);
}
