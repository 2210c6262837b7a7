import { drawChart } from '../plot.js';
import type { Estimate } from '../../statistics.js';
import { grid } from '../grid.js';
import type { Performance } from '../sweep.js';
import { SINR_AXIS, sinrPoints } from '../sweep-plot.js';
import { gainDb, gainPercent, SAME_DB } from './claims.js';
import { type Figure, type Setup, TAPER_NAMES, TAPERS } from './figure.js';
import {
  atLoads,
  forCombiners,
  loadSetup,
  lookUp,
  rowsOf,
  USER_COUNTS,
  USERS_AXIS,
} from './user-counts.js';

const VISIBLE = [4, 8, 16];
const CASES = grid({ taper: TAPERS, visible_clusters: VISIBLE, users: USER_COUNTS });

function setupOf(labels: (typeof CASES)[number]): Setup {
  return loadSetup(labels, 5000, 'paper-static', {
    'users.visibleClusters': labels.visible_clusters,
  });
}

export const figure3: Figure = {
  number: 3,
  method:
    'Table 1. In each trial we take the mean, the lowest and the highest SINR among the users, ' +
    'and average each over the trials before converting to dB.',
  setups: CASES.map(setupOf),
  dependsOnGains: true,
  async draw(resultOf, _, titleEnd) {
    const at = lookUp(setupOf, resultOf);
    const svg = await drawChart({
      title: `Figure 3: SINR against the number of users and of visible clusters${titleEnd}`,
      seriesTitle: 'Combiner',
      variantTitle: 'Among the users',
      rows: TAPERS.map((taper) =>
        VISIBLE.map((visible_clusters) => ({
          title: `${visible_clusters} visible clusters, ${TAPER_NAMES[taper]}`,
          x: USERS_AXIS,
          y: SINR_AXIS,
          points: USER_COUNTS.flatMap((users) => {
            const { meanSinr, maxSinr, minSinr } = at({ taper, visible_clusters, users });
            return Object.entries({ mean: meanSinr, highest: maxSinr, lowest: minSinr }).flatMap(
              ([variant, values]) => sinrPoints(users, values, variant),
            );
          }),
        })),
      ),
    });
    return { svg, rows: rowsOf(CASES, setupOf, resultOf) };
  },
  claims(resultOf, taper) {
    const at = lookUp(setupOf, resultOf);
    const pair = (users: number, pick: (found: Performance) => Estimate): [Estimate, Estimate] => [
      pick(at({ taper, visible_clusters: 16, users })),
      pick(at({ taper, visible_clusters: 4, users })),
    ];
    return [
      {
        says: "The number of visible clusters hardly changes MRC's SINR.",
        quantity: 'SINR with 16 clusters over that with 4',
        unit: ' dB',
        range: SAME_DB,
        checks: [
          ...atLoads([16, 64, 256], (users) =>
            gainDb(...pair(users, (found) => found.meanSinr.mrc)),
          ),
          ['lowest, K = 64', () => gainDb(...pair(64, (found) => found.minSinr.mrc))],
          ['highest, K = 64', () => gainDb(...pair(64, (found) => found.maxSinr.mrc))],
        ],
      },
      {
        says: 'More visible clusters lower the SINR of ZF and MMSE slightly.',
        quantity: 'Mean SINR with 16 clusters over that with 4',
        unit: ' dB',
        range: [-3, 0],
        checks: forCombiners(['zf', 'mmse'], [16, 64], (combiner, users) =>
          gainDb(...pair(users, (found) => found.meanSinr[combiner])),
        ),
      },
      {
        says: 'SE stays almost the same with more visible clusters.',
        quantity: 'Change of SE from 4 clusters to 16',
        unit: '%',
        range: [-10, 10],
        checks: forCombiners(['zf', 'mmse'], [16, 64], (combiner, users) =>
          gainPercent(...pair(users, (found) => found.se[combiner])),
        ),
      },
    ];
  },
};
