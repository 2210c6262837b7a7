import { drawChart } from '../plot.js';
import { type Estimate, ratioOf } from '../../statistics.js';
import { grid } from '../grid.js';
import { LARGER } from './claims.js';
import { type Figure, type Setup, type Taper, TAPER_NAMES, TAPERS } from './figure.js';
import {
  ANGLE_AXIS,
  anglesFor,
  INTERFERENCE_AXIS,
  OWN_ANGLE_DEG,
  pairRow,
  pairSetup,
  sidesOf,
} from './two-users.js';

const OVERLAPS = [20, 50, 90];

/** The interferer's azimuths from the user's own to its mirror image, and the rest of the circle. */
const ARCS = [
  [OWN_ANGLE_DEG, 180 - OWN_ANGLE_DEG],
  [-180 - OWN_ANGLE_DEG, OWN_ANGLE_DEG],
];

/** Each trial draws the azimuth from the arc, which gives the mean over it with an exact interval. */
function arcSetup(taper: Taper, arc: number[]): Setup {
  const { preset, set, measure } = pairSetup({ taper, overlap_percent: 90, azimuth_deg: 0 });
  return {
    preset,
    set: { ...set, 'clusters.list.1.azimuthDeg': { uniform: arc } },
    measure,
    trials: { usual: 10_000, paper: 100_000 },
  };
}

export function figure4(full: boolean): Figure {
  const angles = anglesFor(full);
  const cases = grid({ taper: TAPERS, overlap_percent: OVERLAPS, azimuth_deg: angles });
  return {
    number: 4,
    method:
      'Table 2. Each trial draws both slopes; eq. 35 is averaged over the same trials, and all angles ' +
      'use the same random numbers. Under the printed taper nearly all power falls on a few antennas, so ' +
      'the mean comes from rare gentle slopes: at low overlap it is far from converged, and its ' +
      'interval is too narrow. The ripple has the period of the 5.25° between scatterers. Each panel has a scale of its own. ' +
      'The means over ranges of angles in the second claim have trials of their own, each at a random angle.',
    setups: cases.map((labels) => pairSetup(labels)),
    laterSetups: TAPERS.flatMap((taper) => ARCS.map((arc) => arcSetup(taper, arc))),
    async draw(resultOf) {
      const svg = await drawChart({
        title: 'Figure 4: interference between two users, one of them at 30°',
        seriesTitle: 'Source',
        rows: TAPERS.map((taper) =>
          OVERLAPS.map((overlap_percent) => ({
            title: `${overlap_percent}% overlap, ${TAPER_NAMES[taper]}`,
            x: ANGLE_AXIS,
            y: INTERFERENCE_AXIS,
            points: angles.flatMap((x) => {
              const { simulated, formula } = sidesOf(
                resultOf(pairSetup({ taper, overlap_percent, azimuth_deg: x })),
              );
              return [
                { x, y: simulated, series: 'simulated' },
                { x, y: formula, series: 'eq. 35' },
              ];
            }),
          })),
        ),
      });
      return {
        svg,
        rows: cases.map((labels) => pairRow(labels, resultOf(pairSetup(labels)))),
      };
    },
    claims(resultOf, taper) {
      const at = (azimuth_deg: number, overlap_percent = 90): Estimate =>
        sidesOf(resultOf(pairSetup({ taper, overlap_percent, azimuth_deg }))).formula;
      const meanOver = (chosen: number[]): Estimate => {
        const mean = (part: keyof Estimate): number =>
          chosen.reduce((sum, angle) => sum + at(angle)[part], 0) / chosen.length;
        return { value: mean('value'), low: mean('low'), high: mean('high') };
      };
      const over = (arc: number[]): Estimate => sidesOf(resultOf(arcSetup(taper, arc))).formula;
      return [
        {
          says: "Interference is much larger near the user's own angle and its mirror image.",
          quantity: 'Eq. 35 over its mean for all angles, at 90% overlap',
          unit: '',
          range: [1.5, Infinity],
          checks: [OWN_ANGLE_DEG, 180 - OWN_ANGLE_DEG].map((angle) => [
            `${angle}°`,
            () => ratioOf(at(angle), meanOver(angles)),
          ]),
        },
        {
          says: 'It is largest between those two angles.',
          quantity: 'The mean of eq. 35 from 30° to 150° over its mean elsewhere',
          unit: '',
          range: LARGER,
          checks: [['90% overlap', () => ratioOf(over(ARCS[0]), over(ARCS[1]))]],
        },
        {
          says: 'It grows markedly with the overlap.',
          quantity: 'Eq. 35 at 30°, at 90% overlap over that at less',
          unit: '',
          range: [1.5, Infinity],
          checks: [20, 50].map((less) => [
            `${less}%`,
            () => ratioOf(at(OWN_ANGLE_DEG), at(OWN_ANGLE_DEG, less)),
          ]),
        },
      ];
    },
  };
}
