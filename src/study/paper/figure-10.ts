import { worldsOf } from '../../models/double-scattering/model.js';
import { type Estimate, exactly, inDecibels, ratioOf } from '../../statistics.js';
import { estimateColumns, type Row } from '../csv.js';
import { grid } from '../grid.js';
import { drawChart, type Panel } from '../plot.js';
import { LARGER, SMALLER } from './claims.js';
import { type Profile, profilesOf } from './figure-trials.js';
import {
  type Figure,
  MOTIONS,
  type Result,
  type Setup,
  type Taper,
  TAPER_NAMES,
  TAPERS,
} from './figure.js';

/** The points of the CCDF at which the paper picks users. */
const LEVELS = new Map([
  [0.9, 'small'],
  [0.5, 'medium'],
  [0.2, 'large'],
]);
const MAX_WORLDS_SEARCHED = 50;

interface Case {
  readonly taper: Taper;
  readonly scenario: (typeof MOTIONS)[number];
  readonly lengths: 'lognormal' | 'birth-death';
}

const [PRINTED] = TAPERS;
const CASES: Case[] = [
  ...grid({ taper: TAPERS, scenario: MOTIONS, lengths: ['lognormal'] as const }),
  ...grid({ taper: [PRINTED], scenario: MOTIONS.slice(1), lengths: ['birth-death'] as const }),
];

const sizes = (lengths: Case['lengths']): Case[] =>
  CASES.filter((labels) => labels.taper === PRINTED && labels.lengths === lengths);

function setupOf({ taper, scenario, lengths }: Case): Setup {
  const antennas = lengths === 'birth-death' ? lengths : undefined;
  return {
    preset: `paper-${scenario}`,
    set: { 'clusters.taper.unit': taper, 'users.count': 128, 'clusters.region.antennas': antennas },
    measure: 'regions',
    trials: { usual: 300, paper: 100_000 },
  };
}

function read({
  moments,
}: Result): Record<'size' | 'peakIfSmall' | 'peakIfLarge', Estimate> & { ccdf: Estimate[] } {
  const [size, peakIfSmall, peakIfLarge, ...ccdf] = moments.estimates();
  return { size, peakIfSmall, peakIfLarge, ccdf };
}

/** The first user whose region has the size at that level of the CCDF, or else the nearest. */
function userAt(result: Result, level: number): Profile {
  const size = read(result).ccdf.findIndex(({ value }) => value <= level);
  const worldAt = worldsOf(result.scenario);
  let best: Profile | undefined;
  for (let trial = 0; trial < MAX_WORLDS_SEARCHED && best?.size !== size; trial++) {
    for (const profile of profilesOf(worldAt(trial))) {
      if (!best || Math.abs(profile.size - size) < Math.abs(best.size - size)) best = profile;
    }
  }
  return best!;
}

export const figure10: Figure = {
  number: 10,
  method:
    "Table 4 with K = 128. A user's region is all the antennas that any of its clusters reaches. The paper " +
    "does not say how birth and death act on a region's length, so the first panel has the presets' lognormal " +
    'lengths, which are the same in every scenario, and the second lets a cluster survive from antenna to antenna by eq. 21. The profiles are the ' +
    'mean power of single users, picked where the CCDF is 0.9, 0.5 and 0.2.',
  setups: CASES.map(setupOf),
  async draw(resultOf) {
    const rows: Row[] = [];
    const at = (labels: Case): Result => resultOf(setupOf(labels));
    const sizePanel = (title: string, chosen: Case[]): Panel => ({
      title,
      x: { title: "Antennas in a user's region" },
      y: { title: 'CCDF (share of users)', limits: [0, 1] },
      points: chosen.flatMap((labels) =>
        read(at(labels)).ccdf.map((y, x) => {
          rows.push({
            plot: 'ccdf',
            ...labels,
            trials: at(labels).trials,
            antennas: x,
            ...estimateColumns('ccdf', y),
          });
          return { x, y, series: labels.scenario };
        }),
      ),
    });
    const profilePanel = (labels: Case): Panel => {
      const users = [...LEVELS].map(([level, name]) => ({ name, ...userAt(at(labels), level) }));
      return {
        title: `${labels.scenario}, ${TAPER_NAMES[labels.taper]}: ${users.map(({ size }) => size).join(', ')} antennas`,
        x: { title: 'Antenna' },
        y: { title: "Share of the user's power (dB)", limits: [-50, 0] },
        points: users.flatMap(({ name, size, powers }) =>
          [...powers].map((power, x) => {
            rows.push({ plot: 'profile', ...labels, antennas: size, antenna: x, power });
            return { x, y: inDecibels(exactly(power)), series: `${name} region` };
          }),
        ),
      };
    };
    const svg = await drawChart({
      title: "Figure 10: the size of users' visibility regions, and the power within them",
      seriesTitle: 'Scenario, or one user',
      rows: [
        [
          sizePanel('Lognormal lengths', sizes('lognormal')),
          sizePanel('Lengths by eq. 21', sizes('birth-death')),
        ],
        ...MOTIONS.map((scenario) =>
          TAPERS.map((taper) => profilePanel({ taper, scenario, lengths: 'lognormal' })),
        ),
      ],
    });
    return { svg, rows };
  },
  claims(resultOf, taper) {
    const at = (labels: Case): Result => resultOf(setupOf(labels));
    return [
      {
        says: "Faster birth and death make users' regions larger.",
        quantity: 'Mean size in the dynamic scenario over that in the quasi-static',
        unit: '',
        range: LARGER,
        checks: (['lognormal', 'birth-death'] as const).map((lengths) => [
          `${lengths} lengths`,
          () => {
            const [slow, fast] = sizes(lengths)
              .slice(-2)
              .map((labels) => read(at(labels)).size);
            return ratioOf(fast, slow);
          },
        ]),
      },
      {
        says: 'A larger region has a lower peak of power.',
        quantity: 'Mean peak of the half of the users with larger regions, over that of the rest',
        unit: '',
        range: SMALLER,
        checks: MOTIONS.map((scenario) => [
          scenario,
          () => {
            const { peakIfLarge, peakIfSmall } = read(
              at({ taper, scenario, lengths: 'lognormal' }),
            );
            return ratioOf(peakIfLarge, peakIfSmall);
          },
        ]),
      },
    ];
  },
};
