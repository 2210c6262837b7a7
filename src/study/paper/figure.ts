// What the figures have in common.
import type { Overrides } from '../../scenario/load.js';
import type { Scenario } from '../../scenario/types.js';
import type { TrialStatistics } from '../checkpoint.js';
import type { Row } from '../csv.js';
import type { Experiment } from '../trials.js';
import type { Claim } from './claims.js';

export type Taper = Scenario['clusters']['taper']['unit'];

export const TAPERS = ['decades-per-wavelength', 'db-per-metre'] as const;

export const TAPER_NAMES: Record<Taper, string> = {
  'decades-per-wavelength': 'taper as printed',
  'db-per-metre': 'taper in dB/m',
};

/** The cases of Table 4. The preset of each is its name after `paper-`. */
export const MOTIONS = ['static', 'quasi-static', 'dynamic'] as const;

export interface Setup {
  readonly preset: string;
  readonly set: Overrides;
  readonly measure: Experiment['measure'];
  readonly trials: { readonly usual: number; readonly paper: number };
  /** It draws the same random numbers as this scenario. Otherwise different scenarios are independent. */
  readonly like?: Pick<Setup, 'preset' | 'set'>;
}

export type Result = TrialStatistics & Experiment;

export interface Drawing {
  readonly svg: string;
  readonly rows: readonly Row[];
  claims(taper: Taper): Claim[];
}

export interface Figure {
  readonly number: number;
  /** How it was made, and what had to be assumed. */
  readonly method: string;
  readonly setups: readonly Setup[];
  draw(resultOf: (setup: Setup) => Result, seed: number): Promise<Drawing>;
}
