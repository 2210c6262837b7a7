// The receiver's knowledge under `csi`: the channel of a while ago, plus the error of least squares.
import { InputError } from '../errors.js';
import { gaussianKey } from '../kernel/gaussian-key.js';
import { channelOf, type Snapshot } from '../models/model.js';
import { sumOfPaths } from '../models/paths.js';
import { realizationOf } from '../models/registry.js';
import { antennaCount, estimateVariance, subcarrierCount, userCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/keys.js';
import { workspace } from './workspace.js';

/** `first` is the place of the first entry among those of all subcarriers. */
function addPilotNoise(scenario: Scenario, time: number, entries: Float32Array, first = 0): void {
  const deviation = Math.sqrt(estimateVariance(scenario));
  if (deviation === 0) return;
  const key = gaussianKey(`${scenario.seed}/csi/${time}`);
  workspace().multiplier.addNoise(entries, key, deviation, first);
}

/** Undefined if the estimate is fresh. */
function agedSnapshot({ csi, model }: Scenario, snapshot?: Snapshot): Snapshot | undefined {
  if (!csi!.ageSeconds) return undefined;
  if (snapshot?.earlier) return snapshot.earlier;
  throw new InputError(`the model ${model} has no past, so it cannot follow csi.ageSeconds`);
}

/** Only an aged estimate needs the snapshot. */
export function estimateOf(
  scenario: Scenario,
  time: number,
  H: Float32Array,
  snapshot?: Snapshot,
): Float32Array {
  const aged = agedSnapshot(scenario, snapshot);
  const estimate = aged ? channelOf(scenario, aged, new Float32Array(H.length)) : H.slice();
  addPilotNoise(scenario, time, estimate);
  return estimate;
}

/** The same estimate at the carrier alone. It takes and gives antennas × the listed users, with the noise of the pilots at `pilotTime`. */
export function carrierEstimator(
  scenario: Scenario,
  userIds: readonly number[],
  pilotTime: (index: number) => number,
): (index: number, H: Float32Array) => Float32Array {
  const [antennas, users] = [antennaCount(scenario), userCount(scenario)];
  const realization = realizationOf(scenario);
  const first = Math.floor(subcarrierCount(scenario) / 2) * antennas * users;
  return (index, H) => {
    const aged = agedSnapshot(scenario, realization.at(index));
    const known = aged ? sumOfPaths(aged.paths(userIds), antennas, userIds) : H;
    const noise = new Float32Array(2 * antennas * users);
    addPilotNoise(scenario, pilotTime(index), noise, first);
    return known.map((value, at) => {
      const [antenna, column] = [
        Math.floor((at >> 1) / userIds.length),
        (at >> 1) % userIds.length,
      ];
      return value + noise[2 * (antenna * users + userIds[column]) + (at & 1)];
    });
  };
}
