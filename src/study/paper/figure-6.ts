import { estimateColumns } from '../csv.js';
import { drawChart } from '../plot.js';
import { type Estimate, ratioOf } from '../../statistics.js';
import { grid } from '../grid.js';
import { CONDITION_AXIS } from '../sweep-plot.js';
import { MUCH_LARGER, SIMILAR } from './claims.js';
import { type Figure, type Setup, TAPER_NAMES, TAPERS } from './figure.js';
import { ARRAYS, atLoads, loadSetup, presetOf, USER_COUNTS, USERS_AXIS } from './user-counts.js';

const [WIDE, NARROW] = [157.5, 22.5];
const SPREADS = new Map([
  [WIDE, '7π/8'],
  [60, 'π/3'],
  [NARROW, 'π/8'],
]);
const CASES = grid({
  taper: TAPERS,
  array: ARRAYS,
  spread_deg: [...SPREADS.keys()],
  users: USER_COUNTS,
});
/** Beyond this, all that is known of κ is that it is at least as large. */
const HIGHEST_ACCURATE = 1e12;

function setupOf(labels: (typeof CASES)[number]): Setup {
  return loadSetup(labels, 1000, presetOf(labels.array), {
    'clusters.spreadDeg': labels.spread_deg,
  });
}

export const figure6: Figure = {
  number: 6,
  method:
    "Table 3 at three spreads of the clusters' scatterers. The paper averages κ; we give its median, " +
    'since it can be infinite. Above 10¹² it is not accurate, and the claims treat it as unbounded.',
  setups: CASES.map(setupOf),
  dependsOnGains: true,
  async draw(resultOf, _, titleEnd) {
    const svg = await drawChart({
      title: `Figure 6: the condition number of H${titleEnd}`,
      seriesTitle: 'Angular spread',
      variantTitle: 'Array',
      rows: [
        TAPERS.map((taper) => ({
          title: `M = 256, ${TAPER_NAMES[taper]}`,
          x: USERS_AXIS,
          y: CONDITION_AXIS,
          points: CASES.filter((labels) => labels.taper === taper).map((labels) => ({
            x: labels.users,
            y: resultOf(setupOf(labels)).median,
            series: SPREADS.get(labels.spread_deg)!,
            variant: labels.array,
          })),
        })),
      ],
    });
    const rows = CASES.map((labels) => {
      const { trials, median } = resultOf(setupOf(labels));
      return { ...labels, trials, ...estimateColumns('condition_median', median) };
    });
    return { svg, rows };
  },
  claims(resultOf, taper) {
    const kappa = (users: number, array: 'ULA' | 'UPA' = 'ULA', spread_deg = WIDE): Estimate => {
      const { value, low, high } = resultOf(setupOf({ taper, array, spread_deg, users })).median;
      return {
        value,
        low: Math.min(low, HIGHEST_ACCURATE),
        high: high > HIGHEST_ACCURATE ? Infinity : high,
      };
    };
    const lineOverPlane = (users: number): Estimate => ratioOf(kappa(users), kappa(users, 'UPA'));
    const quantity = "The ULA's κ over the UPA's";
    return [
      {
        says: 'The angular spread hardly affects κ.',
        quantity: 'κ at π/8 over that at 7π/8',
        unit: '',
        range: SIMILAR,
        checks: grid({ array: ARRAYS, users: [16, 64] }).map(({ array, users }) => [
          `${array}, K = ${users}`,
          () => ratioOf(kappa(users, array, NARROW), kappa(users, array)),
        ]),
      },
      {
        says: 'κ rises steeply from K = 64.',
        quantity: "The ULA's κ over that with half as many users",
        unit: '',
        range: MUCH_LARGER,
        checks: atLoads([64, 128], (users) => ratioOf(kappa(users), kappa(users / 2))),
      },
      {
        says: 'Both arrays have a similar κ up to K = 32.',
        quantity,
        unit: '',
        range: SIMILAR,
        checks: atLoads([4, 16, 32], lineOverPlane),
      },
      {
        says: "Beyond that, the ULA's grows much faster.",
        quantity,
        unit: '',
        range: MUCH_LARGER,
        checks: atLoads([64, 128], lineOverPlane),
      },
      {
        says: 'They come close again at K = M.',
        quantity,
        unit: '',
        range: SIMILAR,
        checks: atLoads([256], lineOverPlane),
      },
    ];
  },
};
