// The receiver's estimates of frames that were read from a file, made again from its scenario.
import { channelOf } from '../models/model.js';
import { realizationOf } from '../models/registry.js';
import { estimateOf } from '../receiver/channel-estimate.js';
import { estimateVariance } from '../scenario/derived.js';
import { storedScenario } from '../scenario/load.js';
import type { Scenario } from '../scenario/types.js';
import { isClose } from './closeness.js';
import type { InputFile } from './input-file.js';

export type EstimateMaker = (index: number, H: Float32Array) => Float32Array;

/** Whether estimates that were stored under one scenario hold under another, which has another SNR. */
export function keepsEstimates(stored: Scenario, changed: Scenario): boolean {
  return estimateVariance(stored) === estimateVariance(changed);
}

/** An aged estimate is of a channel that the file does not hold, so the stored H must be the scenario's. */
export function estimateMaker(file: InputFile, stored: Scenario): EstimateMaker {
  const scenario = storedScenario(stored);
  const realization = realizationOf(scenario);
  let fresh: Float32Array | undefined;
  return (index, H) => {
    const snapshot = realization.at(index);
    if (snapshot.earlier) {
      fresh = channelOf(scenario, snapshot, fresh ?? new Float32Array(H.length));
      if (!isClose(H, fresh))
        throw file.error(
          `frame ${index} is not the one that its scenario gives, so its estimate under csi cannot be made again; save H alone, for receivers that know it`,
        );
    }
    return estimateOf(scenario, index * scenario.evolution.stepSeconds, H, snapshot);
  };
}
