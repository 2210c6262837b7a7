// How far a study has come. docs/reference/sweeps.md describes the file for users.
import { createHash } from 'node:crypto';
import { readFileSync, rmSync, statSync } from 'node:fs';
import * as z from 'zod';
import { causeOf, InputError } from '../errors.js';
import { writeWhole } from '../files/output-file.js';
import { checkNotInput } from '../inputs.js';
import { isMapping } from '../scenario/issues.js';
import { withoutAddedKeys } from '../scenario/migrations.js';
import { decodeText } from '../scenario/text-file.js';
import { type Estimate, LogHistogram, Moments } from '../statistics.js';
import type { Experiment } from './trials.js';

const FORMAT = 'xlchan-checkpoint';
const FORMAT_VERSION = 1;
const OTHER_SETTINGS = 'it is from a run with other settings';
const MAX_BYTES = 2 ** 26;

/** An experiment that is done. */
export interface TrialStatistics {
  readonly moments: Moments;
  readonly median: Estimate;
}

/** The experiments that are done, and the trials so far of the next. */
export interface Totals {
  readonly outcomes: TrialStatistics[];
  moments: Moments;
  histogram: LogHistogram;
}

function digest(value: unknown): string {
  const sorted = (_: string, part: unknown): unknown =>
    isMapping(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part;
  return createHash('sha256').update(JSON.stringify(value, sorted)).digest('hex');
}

function studyDigest(experiments: readonly Experiment[]): string {
  return digest(
    experiments.map(({ scenario, keptKeys, ...rest }) => ({
      ...rest,
      scenario: withoutAddedKeys(scenario, keptKeys),
    })),
  );
}

const moments = z
  .object({ count: z.number(), means: z.array(z.number()), squares: z.array(z.number()) })
  .transform(({ count, means, squares }) => new Moments(count, means, squares));
// JSON has no NaN or infinity, so these are text.
const anyNumber = z.string().transform(Number);
const totals = z.object({
  outcomes: z.array(
    z.object({ moments, median: z.object({ value: anyNumber, low: anyNumber, high: anyNumber }) }),
  ),
  moments,
  histogram: z.array(z.tuple([z.number(), z.number()])).transform((bins) => new LogHistogram(bins)),
});

/** The paths at which the last save found the checkpoint of another study. */
const taken = new Set<string>();

/** Removes the checkpoint of a study that is done, but not one that another job has put there. */
export function removeCheckpoint(path: string): void {
  if (!taken.has(path)) rmSync(path, { force: true });
}

export class Checkpoint {
  private readonly study: string;
  /** A digest for each later stage of the study, and how many of them this run has reached. */
  private later: unknown[] = [];
  private stages = 0;

  constructor(
    readonly path: string,
    experiments: readonly Experiment[],
  ) {
    checkNotInput(path);
    this.study = studyDigest(experiments);
  }

  /** False only if the file is the checkpoint of other experiments. */
  fits(): boolean {
    const file = this.read();
    return !isMapping(file) || file.study === this.study;
  }

  /** Undefined if there is no such file. */
  load(): Totals | undefined {
    const file = this.read();
    if (file === undefined) return undefined;
    if (!isMapping(file) || file.format !== FORMAT) throw this.error('this is not a checkpoint');
    if (Number(file.version) > FORMAT_VERSION) {
      throw this.error(`it has format version ${Number(file.version)}, which needs a later xlchan`);
    }
    if (file.study !== this.study) throw this.error(OTHER_SETTINGS);
    if (Array.isArray(file.later)) this.later = file.later;
    const { data } = totals.safeParse(file.totals);
    if (!data || digest(file.totals) !== file.checksum) throw this.error('it is damaged');
    return data;
  }

  /** The study goes on with these experiments. They must be those that it went on with before. */
  extend(experiments: readonly Experiment[]): void {
    const stage = studyDigest(experiments);
    if ((this.later[this.stages++] ??= stage) !== stage) throw this.error(OTHER_SETTINGS);
  }

  save({ outcomes, moments, histogram }: Totals, warn: (line: string) => void): void {
    if (this.isTaken()) {
      if (!taken.has(this.path))
        warn(`another job keeps its progress in ${this.path}, so this job's is not saved`);
      taken.add(this.path);
      return;
    }
    taken.delete(this.path);
    const plain = {
      outcomes: outcomes.map(({ moments, median: { value, low, high } }) => ({
        moments,
        median: { value: `${value}`, low: `${low}`, high: `${high}` },
      })),
      moments,
      histogram: [...histogram.bins],
    };
    const file = {
      format: FORMAT,
      version: FORMAT_VERSION,
      study: this.study,
      later: this.later.length > 0 ? this.later : undefined,
      checksum: digest(plain),
      totals: plain,
    };
    writeWhole(new Map([[this.path, `${JSON.stringify(file)}\n`]]), true);
  }

  private isTaken(): boolean {
    try {
      return !this.fits();
    } catch {
      // Nobody could resume from it.
      return false;
    }
  }

  private read(): unknown {
    let bytes: Buffer;
    try {
      const found = statSync(this.path, { throwIfNoEntry: false });
      if (!found) return undefined;
      if (!found.isFile() || found.size > MAX_BYTES) return null;
      bytes = readFileSync(this.path);
    } catch (error) {
      throw new InputError(`cannot read ${this.path}: ${causeOf(error)}`);
    }
    try {
      return JSON.parse(decodeText(bytes));
    } catch {
      throw this.error('it is damaged, or is not a checkpoint');
    }
  }

  private error(problem: string): InputError {
    return new InputError(`cannot resume from ${this.path}: ${problem}; delete it to start afresh`);
  }
}
