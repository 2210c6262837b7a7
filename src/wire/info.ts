import type { Scenario } from '../scenario/types.js';
import type { StreamInfo } from '../stream/types.js';
import { enumOf, type pb } from './schema.js';

const normalizations = enumOf('total', 'per-antenna');

export function infoToWire(info: StreamInfo): pb.StreamInfo.$Properties {
  return {
    ...info,
    scenarioJson: info.scenario && JSON.stringify(info.scenario),
    positions: [...info.positions],
    normalization: normalizations.toWire(info.normalization),
  };
}

export function infoFromWire(info: pb.StreamInfo): StreamInfo {
  const { antennas, users, subcarriers, noiseVariance, pilotFraction, stepSeconds, evolving } =
    info;
  return {
    scenario: info.scenarioJson ? (JSON.parse(info.scenarioJson) as Scenario) : undefined,
    antennas,
    users,
    portsPerUser: info.portsPerUser || 1,
    subcarriers,
    positions: new Float64Array(info.positions),
    noiseVariance,
    normalization: normalizations.fromWire(info.normalization),
    unequalUsers: info.unequalUsers,
    pilotFraction,
    stepSeconds,
    evolving,
    ...(info.maxDelaySeconds > 0 && { maxDelaySeconds: info.maxDelaySeconds }),
    ...(info.estimated && { estimated: true }),
    ...(info.referencePower > 0 && { referencePower: info.referencePower }),
  };
}
