// What Python and its engine say to each other. A comment names the data that follows a message.
import type { ArraySpec } from '../../files/arrays/array-spec.js';
import type { CurveOptions, CurvePoint } from '../../jobs/error-rates.js';
import type { ExportJob } from '../../jobs/export.js';
import type { Scenario } from '../../scenario/keys.js';
import type { ScenarioSource } from '../../scenario/layers.js';
import type { WaveformOptions } from '../../signal/waveform/types.js';
import type { LiveOptions } from '../../stream/live-source.js';
import type { InputFlags } from '../flags/input-flags.js';
import type { ScenarioFlags } from '../flags/options.js';

/** What every job has. */
export interface Job extends ScenarioFlags {
  readonly scenario: ScenarioSource;
}

/** Python begins a job with one of these, and its name under `job`. */
export interface Jobs {
  generate: Job & LiveOptions & Omit<ExportJob, 'searchPaths'>;
  propagate: Job &
    InputFlags &
    WaveformOptions & { from?: number; shape: [ports: number, length: number] };
  serve: Job & LiveOptions & { from: number; token: string };
  'read-trace': { path: string; range: [first: number, end: number] };
  covariance: Job & { index: number; users?: number[] };
  /** With `answers`, Python has a detector. */
  'ber-curve': Job & CurveOptions & { answers: boolean };
  'impulse-responses': Job & {
    /** The numbers of the first example and of the one after the last. */
    examples: [number, number];
    steps: number;
    stepSeconds: number;
    startSeconds: number;
  };
}

export interface FromPython {
  job: { job: keyof Jobs };
  /** Answers `wanted`, with ports × samples. */
  samples: Record<string, never>;
  /** Answers `trial`, with the estimates of the symbols. */
  estimates: { shape: number[] };
}

type Generating =
  | { least: ArraySpec[] }
  | { searched: number }
  /** The constants. */
  | { scenario: string; constants: ArraySpec[]; series: ArraySpec[] }
  /** That many frames of each series in turn. */
  | { frames: number };

type Propagating =
  | { outputs: number }
  | { wanted: [first: number, end: number] }
  /** Outputs × samples. */
  | { samples: number }
  | { finished: true };

type Scoring =
  | { more: number }
  /** A `Delivery`, if Python has a detector. */
  | { trial: number }
  | { points: CurvePoint[]; fewWorlds: number; estimated: boolean };

/** A user's Φ follows its number. */
type Covariances = { shape: number[] } | { user: number };

type ImpulseResponses =
  | { scenario: Scenario; antennas: number; ports: number }
  | { step: number }
  /** The delays and the gains of one example. */
  | { paths: number; steps: number };

/** A `TraceHeader` follows the first, a `Delivery` each later one, and nothing the last. */
type TraceParts = Record<string, never>;

export type ToPython =
  | { log: string }
  | { error: string; input: boolean }
  | { url: string }
  | Generating
  | Propagating
  | Scoring
  | Covariances
  | TraceParts
  | ImpulseResponses;
