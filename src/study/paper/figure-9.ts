import { drawChart } from '../plot.js';
import type { Estimate } from '../../statistics.js';
import { grid } from '../grid.js';
import { type Claim, gainPercent } from './claims.js';
import { type Figure, MOTIONS, type Setup, TAPER_NAMES, TAPERS } from './figure.js';
import {
  ANGLE_AXIS,
  anglesFor,
  INTERFERENCE_AXIS,
  OWN_ANGLE_DEG,
  type Pair,
  pairRow,
  pairSetup,
  sidesOf,
} from './two-users.js';

const STEPS = [2, 64];
const OVERLAP = 90;

interface Case extends Pair {
  readonly scenario: (typeof MOTIONS)[number];
  readonly steps: number;
}

function setupOf(labels: Case, trials = { usual: 100, paper: 1000 }): Setup {
  const { scenario, steps } = labels;
  const moving = { 'birthDeath.clusters': null, 'evolution.warmupSteps': steps };
  return { ...pairSetup(labels, `paper-${scenario}`, scenario === 'static' ? {} : moving), trials };
}

/** The claims are judged at one angle, with more trials than the curves have. */
function claimSetupOf(labels: Omit<Case, 'overlap_percent' | 'azimuth_deg'>): Setup {
  const place = { overlap_percent: OVERLAP, azimuth_deg: OWN_ANGLE_DEG };
  return {
    ...setupOf({ ...labels, ...place }, { usual: 10_000, paper: 100_000 }),
    like: undefined,
  };
}

export function figure9(full: boolean): Figure {
  const angles = anglesFor(full);
  const cases = grid({
    taper: TAPERS,
    overlap_percent: [OVERLAP],
    steps: STEPS,
    scenario: MOTIONS,
    azimuth_deg: angles,
  });
  return {
    number: 9,
    method:
      "The paper does not give this figure's geometry or its number of steps. We take figure 4's at 90% " +
      "overlap, keep both clusters alive, and let the scatterers follow Table 4. Figure 8's rule of K steps " +
      'makes that 2; 64 steps are shown too. The curves are eq. 35, averaged over the worlds. They share their random numbers; the claims have more trials, which are independent. They are judged at 30°, where the two clusters line up and the ripple peaks.',
    setups: [
      ...cases.map((labels) => setupOf(labels)),
      ...grid({ taper: TAPERS, steps: STEPS, scenario: MOTIONS }).map(claimSetupOf),
    ],
    async draw(resultOf) {
      const at = (labels: Omit<Case, 'overlap_percent'>): Estimate =>
        sidesOf(resultOf(setupOf({ ...labels, overlap_percent: OVERLAP }))).formula;
      const svg = await drawChart({
        title: 'Figure 9: interference with birth and death',
        seriesTitle: 'Scenario',
        rows: TAPERS.map((taper) =>
          STEPS.map((steps) => ({
            title: `After ${steps} steps, ${TAPER_NAMES[taper]}`,
            x: ANGLE_AXIS,
            y: INTERFERENCE_AXIS,
            points: grid({ scenario: MOTIONS, azimuth_deg: angles }).map((labels) => ({
              x: labels.azimuth_deg,
              y: at({ ...labels, taper, steps }),
              series: labels.scenario,
            })),
          })),
        ),
      });
      return {
        svg,
        rows: cases.map((labels) => pairRow(labels, resultOf(setupOf(labels)))),
      };
    },
    claims(resultOf, taper) {
      const rise = (says: string, scenario: Case['scenario'], range: Claim['range']): Claim[] =>
        STEPS.map((steps) => {
          const at = (each: Case['scenario']): Estimate =>
            sidesOf(resultOf(claimSetupOf({ taper, steps, scenario: each }))).formula;
          return {
            says: `${says}, if it has run for ${steps} steps.`,
            quantity: 'Rise of eq. 35 over the static scenario',
            unit: '%',
            range,
            checks: [['30°', () => gainPercent(at(scenario), at('static'))]],
          };
        });
      return [
        ...rise(
          'The quasi-static scenario has a little more interference',
          'quasi-static',
          [0, 10],
        ),
        ...rise('The dynamic scenario has about 30% more', 'dynamic', [20, 40]),
      ];
    },
  };
}
