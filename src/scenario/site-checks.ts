// Checks the keys that need a site, and those that a site rules out.
import { failAt, valueAt } from './issues.js';
import { LIMITS } from './limits.js';
import type { Scenario } from './types.js';

/** Each with the value, if any, that means the same without a site. */
const NEED_A_SITE = {
  'array.pattern': 'isotropic',
  'array.polarization': 'single',
  'users.polarization': 'single',
  'users.antennas': 1,
  'clusters.xprDb': undefined,
};

export function checkSite(scenario: Scenario): void {
  const { site, users, clusters } = scenario;
  if (!site) return checkWithoutSite(scenario);
  if (users.sees)
    failAt(
      ['users', 'sees'],
      'cannot be used on a site, where a user sees the clusters whose footprints it stands in; place them with the footprint of clusters.list',
    );
  if (clusters.gains)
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
  for (const [key, neutral] of Object.entries(NEED_A_SITE)) {
    const path = key.split('.');
    if ((valueAt(scenario, path) ?? neutral) !== neutral) failAt(path, problem);
  }
  const placed = scenario.clusters.list?.findIndex(({ footprint }) => footprint) ?? -1;
  if (placed >= 0) failAt(['clusters', 'list', placed, 'footprint'], problem);
}
