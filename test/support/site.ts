import { loadScenario } from '../../src/index.js';

/** Few rays on a small array, at the default site. Nothing changes but the users' places. */
export const STILL_SITE = {
  site: {},
  array: { elements: 8 },
  clusters: {
    count: 40,
    scatterers: 6,
    speedMps: 0,
    region: { antennas: 'all' },
    taper: { slope: 0 },
  },
};

export const onSite = (set) => loadScenario(STILL_SITE, set);

/** One cluster whose scatterers lie in one direction, with a user in the middle of its footprint. */
export const oneCluster = (cluster, set) =>
  onSite({
    'clusters.count': 1,
    'clusters.list': [{ footprint: { xM: 20, yM: 0 }, spreadDeg: 0, ...cluster }],
    'site.positions': set?.site ? undefined : [[20, 0]],
    ...set,
  });
