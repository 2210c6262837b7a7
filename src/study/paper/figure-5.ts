import { type Combiner, COMBINERS } from '../../receiver/types.js';
import { drawChart } from '../plot.js';
import { type Estimate, ratioOf } from '../../statistics.js';
import { grid } from '../grid.js';
import { combinerPoints, SE_AXIS } from '../sweep-plot.js';
import { gainPercent, LARGER, SMALLER } from './claims.js';
import { type Figure, type Setup, TAPER_NAMES, TAPERS } from './figure.js';
import {
  ARRAYS,
  atLoads,
  forCombiners,
  loadSetup,
  lookUp,
  rowsOf,
  presetOf,
  USER_COUNTS,
  USERS_AXIS,
} from './user-counts.js';

const CASES = grid({ taper: TAPERS, array: ARRAYS, users: USER_COUNTS });

function setupOf(labels: (typeof CASES)[number]): Setup {
  return loadSetup(labels, 10_000, presetOf(labels.array));
}

export const figure5: Figure = {
  number: 5,
  method: 'Table 3, with 256 antennas in a line or in a square of 16 × 16.',
  setups: CASES.map(setupOf),
  dependsOnGains: true,
  async draw(resultOf, _, titleEnd) {
    const at = lookUp(setupOf, resultOf);
    const svg = await drawChart({
      title: `Figure 5: spectral efficiency of linear and planar arrays${titleEnd}`,
      seriesTitle: 'Combiner',
      variantTitle: 'Array',
      rows: [
        TAPERS.map((taper) => ({
          title: `M = 256, ${TAPER_NAMES[taper]}`,
          x: USERS_AXIS,
          y: SE_AXIS,
          points: CASES.filter((labels) => labels.taper === taper).flatMap((labels) =>
            combinerPoints(labels.users, at(labels).se, labels.array),
          ),
        })),
      ],
    });
    return { svg, rows: rowsOf(CASES, setupOf, resultOf) };
  },
  claims(resultOf, taper) {
    const at = lookUp(setupOf, resultOf);
    const se = (combiner: Combiner, users: number, array: 'ULA' | 'UPA' = 'ULA'): Estimate =>
      at({ taper, array, users }).se[combiner];
    const zfOverMrc = (users: number): Estimate => ratioOf(se('zf', users), se('mrc', users));
    const zfOverPeak = (users: number): Estimate => ratioOf(se('zf', users), se('zf', 32));
    const planarGain = (combiner: Combiner): Estimate =>
      ratioOf(se(combiner, 128, 'UPA'), se(combiner, 128));
    const [toMrc, toPeak] = ["ZF's SE over MRC's", "ZF's SE over that at K = 32"];
    return [
      {
        says: 'ZF beats MRC up to K = 32.',
        quantity: toMrc,
        unit: '',
        range: LARGER,
        checks: atLoads([4, 16, 32], zfOverMrc),
      },
      {
        says: "ZF's SE peaks at K = 32.",
        quantity: toPeak,
        unit: '',
        range: SMALLER,
        checks: atLoads([16, 64], zfOverPeak),
      },
      {
        says: 'MRC beats ZF at K = 64.',
        quantity: toMrc,
        unit: '',
        range: SMALLER,
        checks: atLoads([64], zfOverMrc),
      },
      {
        says: "ZF's SE is near zero from K = 128.",
        quantity: toPeak,
        unit: '',
        range: [-Infinity, 0.1],
        checks: atLoads([128, 256], zfOverPeak),
      },
      {
        says: "MMSE's SE grows without limit, on both arrays.",
        quantity: 'Gain in SE from the last doubling of K',
        unit: '%',
        range: [5, Infinity],
        checks: grid({ array: ARRAYS, users: [128, 256] }).map(({ array, users }) => [
          `${array}, K = ${users}`,
          () => gainPercent(se('mmse', users, array), se('mmse', users / 2, array)),
        ]),
      },
      {
        says: 'A UPA raises the SE of every combiner by 25 to 35%.',
        quantity: "The UPA's gain in SE",
        unit: '%',
        range: [25, 35],
        checks: forCombiners(COMBINERS, [16, 64, 128], (combiner, users) =>
          gainPercent(se(combiner, users, 'UPA'), se(combiner, users)),
        ),
      },
      {
        says: "Under heavy load the UPA's gain is greatest for MMSE.",
        quantity: "MMSE's gain factor over another's, at K = 128",
        unit: '',
        range: LARGER,
        checks: (['mrc', 'zf'] as const).map((other) => [
          other.toUpperCase(),
          () => ratioOf(planarGain('mmse'), planarGain(other)),
        ]),
      },
    ];
  },
};
