// Checks that an option has what it needs from other keys: clusters.region, a settled start, wideband and csi.
import { firstClustersKey, portsPerUser, userCount } from './derived.js';
import { fail, failAt } from './issues.js';
import type { Scenario } from './types.js';

export function checkOptions(scenario: Scenario): void {
  const { clusters, birthDeath, wideband, csi, carrierHz } = scenario;
  if (clusters.region.antennas === 'birth-death' && !birthDeath.clusters) {
    fail(
      ['clusters', 'region', 'antennas'],
      'clusters.region.antennas: birth-death needs the rates in birthDeath.clusters',
    );
  }
  const named = scenario.evolution.start === 'settled' && firstClustersKey(scenario);
  if (named) {
    const warmup =
      scenario.evolution.axis === 'independent'
        ? ', and give evolution.warmupSteps if they are to age before each trial'
        : '';
    failAt(
      named.split('.'),
      `names the first clusters, and in a settled world those have died; set evolution.start to initial${warmup}`,
    );
  }
  if (wideband && wideband.subcarriers * wideband.spacingHz > carrierHz)
    failAt(['wideband', 'spacingHz'], 'makes the band wider than carrierHz');
  const what = portsPerUser(scenario) > 1 ? "the number of the users' ports" : 'users.count';
  if (csi?.pilots !== undefined && csi.pilots < userCount(scenario))
    failAt(
      ['csi', 'pilots'],
      `must be at least ${what}, which is ${userCount(scenario)}, to be orthogonal`,
    );
}
