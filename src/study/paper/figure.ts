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

export const GAINS = ['per-user', 'shared'] as const;

export type Gains = (typeof GAINS)[number];

export const GAINS_NAMES: Record<Gains, string> = {
  'per-user': 'gains for each user',
  shared: 'shared gains',
};

/** One way to read the paper where it contradicts itself. */
export interface Reading {
  readonly gains: Gains;
  readonly taper: Taper;
}

export const READINGS: readonly Reading[] = GAINS.flatMap((gains) =>
  TAPERS.map((taper) => ({ gains, taper })),
);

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

export type ResultOf = (setup: Setup) => Result;

export interface Drawing {
  readonly svg: string;
  readonly rows: readonly Row[];
}

export interface Figure {
  readonly number: number;
  /** How it was made, and what had to be assumed. */
  readonly method: string;
  /** With gains for each user. They name the checkpoint, so a change here orphans users' checkpoints. */
  readonly setups: readonly Setup[];
  /** Points that only its claims use. */
  readonly laterSetups?: readonly Setup[];
  /** It measures the channels of users who see the same clusters. */
  readonly dependsOnGains?: true;
  draw(resultOf: ResultOf, seed: number, titleEnd: string): Promise<Drawing>;
  claims(resultOf: ResultOf, taper: Taper, seed: number): Claim[];
}

/** The kinds of gains that a figure is drawn for. */
export function gainsOf({ dependsOnGains }: Figure): readonly Gains[] {
  return dependsOnGains ? GAINS : GAINS.slice(0, 1);
}

export function withGains({ dependsOnGains }: Figure, gains: Gains, setup: Setup): Setup {
  return dependsOnGains && gains === 'shared'
    ? { ...setup, set: { ...setup.set, 'clusters.gains': gains } }
    : setup;
}

/** The files of gains for each user have the plain names. */
export function fileName(stem: string, gains: Gains, extension: string): string {
  return `${stem}${gains === 'shared' ? '-shared' : ''}.${extension}`;
}
