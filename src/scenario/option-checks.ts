// Checks that an option has what it needs from other keys: clusters.region, wideband and csi.
import { fail, failAt } from './issues.js';
import type { Scenario } from './types.js';

export function checkOptions(scenario: Scenario): void {
  const { users, clusters, birthDeath, wideband, csi, carrierHz } = scenario;
  if (clusters.region.antennas === 'birth-death' && !birthDeath.clusters) {
    fail(
      ['clusters', 'region', 'antennas'],
      'clusters.region.antennas: birth-death needs the rates in birthDeath.clusters',
    );
  }
  if (wideband && wideband.subcarriers * wideband.spacingHz > carrierHz)
    failAt(['wideband', 'spacingHz'], 'makes the band wider than carrierHz');
  if (csi?.pilots !== undefined && csi.pilots < users.count)
    failAt(
      ['csi', 'pilots'],
      `must be at least users.count, which is ${users.count}, to be orthogonal`,
    );
}
