// Table 2, which figures 4 and 9 share: two users, each behind a cluster of its own.
import type { Overrides } from '../../scenario/load.js';
import { estimateColumns, type Row } from '../csv.js';
import type { Axis } from '../plot.js';
import type { Estimate } from '../../statistics.js';
import type { Result, Setup, Taper } from './figure.js';

const REGION_ANTENNAS = 50;
const FIRST_ANTENNA = 80;
export const OWN_ANGLE_DEG = 30;

export const ANGLE_AXIS: Axis = {
  title: "The interferer's azimuth (degrees)",
  ticks: [-180, -90, 0, 30, 90, 150, 180],
};

export const INTERFERENCE_AXIS: Axis = {
  title: 'Variance of eq. 35 (ratio)',
  own: true,
  zero: true,
  limits: [0, Infinity],
};

/**
 * The paper steps by one degree. Eq. 35 ripples with the 5.25° between scatterers, so steps of more
 * than half that would alias the ripple into humps that are not there.
 */
export function anglesFor(full: boolean): number[] {
  const step = full ? 1 : 2;
  return Array.from({ length: 360 / step + 1 }, (_, i) => step * i - 180);
}

export interface Pair {
  readonly taper: Taper;
  readonly overlap_percent: number;
  readonly azimuth_deg: number;
}

export function pairSetup(
  { taper, overlap_percent, azimuth_deg }: Pair,
  preset = 'paper-static',
  set: Overrides = {},
): Setup {
  const apart = REGION_ANTENNAS - (REGION_ANTENNAS * overlap_percent) / 100;
  const cluster = (offset: number): object => ({
    region: { firstColumn: FIRST_ANTENNA + offset, columns: REGION_ANTENNAS },
    azimuthDeg: OWN_ANGLE_DEG,
  });
  const keys = {
    'clusters.taper.unit': taper,
    'clusters.list': [cluster(0), cluster(apart)],
    'users.sees': [[0], [1]],
    'users.azimuthDeg': OWN_ANGLE_DEG,
  };
  return {
    preset,
    set: { ...keys, 'clusters.list.1.azimuthDeg': azimuth_deg, ...set },
    measure: 'interference',
    trials: { usual: 500, paper: 1000 },
    like: { preset: 'paper-static', set: keys },
  };
}

export function sidesOf({ moments }: Result): { simulated: Estimate; formula: Estimate } {
  const [simulated, formula] = moments.estimates();
  return { simulated, formula };
}

export function pairRow(labels: Pair, result: Result): Row {
  const { simulated, formula } = sidesOf(result);
  return {
    ...labels,
    trials: result.trials,
    ...estimateColumns('simulated', simulated),
    ...estimateColumns('eq35', formula),
  };
}
