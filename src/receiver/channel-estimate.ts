import { PathSynthesizer } from '../models/double-scattering/channel/path-synthesizer.js';
import { sumOfPaths } from '../models/paths.js';
import { Synthesizer } from '../models/double-scattering/channel/synthesizer.js';
import { gaussianKey } from '../kernel/gaussian-key.js';
import { antennaCount, estimateVariance, subcarrierCount, userCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/types.js';
import type { CompactWorld } from '../models/double-scattering/world/compact.js';
import { Evolution } from '../models/double-scattering/world/evolution.js';
import { workspace } from './workspace.js';

/** `first` is the place of the first entry among those of all subcarriers. */
function addPilotNoise(scenario: Scenario, time: number, entries: Float32Array, first = 0): void {
  const deviation = Math.sqrt(estimateVariance(scenario));
  if (deviation === 0) return;
  const key = gaussianKey(`${scenario.seed}/csi/${time}`);
  workspace().multiplier.addNoise(entries, key, deviation, first);
}

/** The receiver's knowledge under `csi`: the channel of a while ago, plus the error of least squares. */
export function channelEstimator(
  scenario: Scenario,
): (world: CompactWorld, H: Float32Array) => Float32Array {
  let synthesizer: Synthesizer | undefined;
  return ({ earlier, time }, H) => {
    const estimate = earlier ? new Float32Array(H.length) : H.slice();
    if (earlier) (synthesizer ??= new Synthesizer(scenario)).channel(earlier, estimate);
    addPilotNoise(scenario, time, estimate);
    return estimate;
  };
}

/** The same estimate at the carrier alone. It takes and gives antennas × the listed users. */
export function carrierEstimator(
  scenario: Scenario,
  userIds: readonly number[],
): (index: number, H: Float32Array) => Float32Array {
  const [antennas, users] = [antennaCount(scenario), userCount(scenario)];
  const [evolution, synthesizer] = [
    new Evolution(scenario),
    new PathSynthesizer(scenario, userIds),
  ];
  const first = Math.floor(subcarrierCount(scenario) / 2) * antennas * users;
  return (index, H) => {
    const { earlier, time } = evolution.compactAt(index);
    const known = earlier ? sumOfPaths(synthesizer.paths(earlier), antennas, userIds) : H;
    const noise = new Float32Array(2 * antennas * users);
    addPilotNoise(scenario, time, noise, first);
    return known.map((value, at) => {
      const [antenna, column] = [
        Math.floor((at >> 1) / userIds.length),
        (at >> 1) % userIds.length,
      ];
      return value + noise[2 * (antenna * users + userIds[column]) + (at & 1)];
    });
  };
}
