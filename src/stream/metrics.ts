// A frame's metrics by name. Array files, CSV files and `info --verify` take their columns from here.
import { COMBINERS, type MeasureOptions } from '../receiver/types.js';
import type { Frame } from './types.js';

export interface Metric {
  readonly name: string;
  /** It has a value for each user on each subcarrier, and not one for the frame. */
  readonly perUser?: boolean;
  /** Its values are whole numbers. */
  readonly count?: boolean;
  /** Another release gives the same value from the same H, to within rounding. */
  readonly verified?: boolean;
  of(frame: Frame): ArrayLike<number>;
}

const ALWAYS: readonly Metric[] = [
  ...COMBINERS.map((combiner): Metric => ({
    name: `sinr_${combiner}`,
    perUser: true,
    verified: true,
    of: ({ sinr }) => sinr[combiner],
  })),
  ...COMBINERS.map((combiner): Metric => ({
    name: `se_${combiner}`,
    verified: true,
    of: ({ se }) => [se[combiner]],
  })),
  { name: 'clusters', count: true, of: ({ clusters }) => [clusters] },
  { name: 'rank', count: true, of: ({ rank }) => [rank] },
];

const CONDITION: Metric = { name: 'condition_number', of: (frame) => [frame.conditionNumber!] };

export function metricsOf({ condition }: MeasureOptions): readonly Metric[] {
  return condition ? [...ALWAYS, CONDITION] : ALWAYS;
}
