import { linksPerUser } from '../scenario/coverage.js';
import { antennaCount, subcarrierCount, userCount } from '../scenario/derived.js';
import type { Scenario } from '../scenario/keys.js';

/** A rough time in milliseconds for a new world. */
export function roughWorldMs(scenario: Scenario): number {
  const seen = scenario.site ? linksPerUser(scenario) : scenario.users.visibleClusters;
  const perLink = scenario.clusters.gains === 'shared' ? 0.02 : 0.005;
  const clusters = scenario.clusters.count * 0.04 + userCount(scenario) * seen * perLink;
  return 0.1 + clusters * (scenario.array.type === 'upa' ? 2 : 1);
}

/** The same for the receivers, with the condition number. */
export function roughReceiversMs(scenario: Scenario): number {
  const count = userCount(scenario);
  const once = 2e-7 * antennaCount(scenario) + 5e-6 * count;
  return subcarrierCount(scenario) * (scenario.csi ? 6 : 1) * count ** 2 * once;
}
