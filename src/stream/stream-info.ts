// What stays the same in all of a scenario's frames.
import {
  antennaCount,
  arrayOf,
  hasUserGains,
  noiseVarianceAt,
  portsPerUser,
  subcarrierCount,
  userCount,
} from '../scenario/derived.js';
import type { Scenario } from '../scenario/keys.js';
import type { StreamInfo } from './types.js';

export function streamInfoOf(scenario: Scenario): StreamInfo {
  return {
    scenario,
    antennas: antennaCount(scenario),
    users: userCount(scenario),
    portsPerUser: portsPerUser(scenario),
    subcarriers: subcarrierCount(scenario),
    positions: arrayOf(scenario).positionsM(),
    noiseVariance: noiseVarianceAt(scenario.snrDb),
    normalization: scenario.normalization,
    unequalUsers: hasUserGains(scenario),
    pilotFraction: scenario.pilotFraction,
    stepSeconds: scenario.evolution.stepSeconds,
    evolving: scenario.evolution.axis !== 'independent',
    ...(scenario.csi && { estimated: true }),
  };
}
