import { Synthesizer } from '../channel/synthesizer.js';
import { gaussianKey } from '../kernel/gaussian-key.js';
import { estimateVariance } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import type { World } from '../world/types.js';
import { workspace } from './workspace.js';

/** The receiver's knowledge under `csi`: the channel of a while ago, plus the error of least squares. */
export function channelEstimator(
  scenario: Scenario,
): (world: World, H: Float32Array) => Float32Array {
  const deviation = Math.sqrt(estimateVariance(scenario));
  let synthesizer: Synthesizer | undefined;
  return ({ earlier, time }, H) => {
    const estimate = H.slice();
    if (earlier) (synthesizer ??= new Synthesizer(scenario)).channel(earlier, estimate);
    if (deviation > 0)
      workspace().multiplier.addNoise(
        estimate,
        gaussianKey(`${scenario.seed}/csi/${time}`),
        deviation,
      );
    return estimate;
  };
}
