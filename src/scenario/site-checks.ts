// Checks the keys that need a site, and those that a site rules out.
import { isDeepStrictEqual } from 'node:util';
import { failAt, valueAt } from './issues.js';
import { DEFAULTS } from './keys.js';
import { LIMITS } from './limits.js';
import type { Scenario } from './types.js';

/** Without one, they must have their defaults. */
const NEED_A_SITE = [
  'array.pattern',
  'array.polarization',
  'users.polarization',
  'users.antennas',
  'clusters.xprDb',
];

export function checkSite(scenario: Scenario): void {
  const { site, users, clusters } = scenario;
  if (!site) return checkWithoutSite(scenario);
  if (users.sees)
    failAt(
      ['users', 'sees'],
      'cannot be used on a site, where a user sees the clusters whose footprints it stands in; place them with the footprint of clusters.list',
    );
  if (clusters.gains === 'shared')
    failAt(
      ['clusters', 'gains'],
      "cannot be used on a site, where users always share a cluster's gains",
    );
  if (site.positions && site.routes)
    failAt(
      ['site', 'routes'],
      'cannot be used with site.positions; a user who stands still has a route of one waypoint',
    );
  if (site.edgeM > site.footprintM)
    failAt(
      ['site', 'edgeM'],
      `is ${site.edgeM}, but the rim lies within site.footprintM, which is ${site.footprintM}; make site.edgeM at most that`,
    );
  const waypoints = site.routes?.flat().length ?? 0;
  if (waypoints > LIMITS.waypoints)
    failAt(['site', 'routes'], `has ${waypoints} waypoints; the limit is ${LIMITS.waypoints}`);
}

function checkWithoutSite(scenario: Scenario): void {
  const problem = 'needs a site; set the key site to on';
  for (const key of NEED_A_SITE) {
    const path = key.split('.');
    if (!isDeepStrictEqual(valueAt(scenario, path), valueAt(DEFAULTS, path))) failAt(path, problem);
  }
  const placed = scenario.clusters.list?.findIndex(({ footprint }) => footprint) ?? -1;
  if (placed >= 0) failAt(['clusters', 'list', placed, 'footprint'], problem);
}
