import { InputError } from '../../errors.js';
import { gaussianKey } from '../../kernel/gaussian-key.js';
import { quoted } from '../../scenario/issues.js';
import { loadScenario } from '../../scenario/load.js';
import type { Scenario } from '../../scenario/types.js';
import { csvOf } from '../csv.js';
import { runStudy, type StudyOptions } from '../study.js';
import type { Experiment } from '../trials.js';
import type { Figure, Result, Setup } from './figure.js';
import { figure10 } from './figure-10.js';
import { figure3 } from './figure-3.js';
import { figure4 } from './figure-4.js';
import { figure5 } from './figure-5.js';
import { figure6 } from './figure-6.js';
import { figure7 } from './figure-7.js';
import { figure8 } from './figure-8.js';
import { figure9 } from './figure-9.js';
import { claimRows, reportHtml, type Section, summaryOf } from './report.js';

export const REPORT = 'index.html';

export interface Effort {
  readonly trials?: number;
  /** The paper's numbers of trials and of angles. */
  readonly full?: boolean;
  readonly seed?: number;
}

/** No names means all. */
export function figuresNamed(names: readonly string[], { full = false }: Effort): Figure[] {
  const all = [figure3, figure4(full), figure5, figure6, figure7, figure8, figure9(full), figure10];
  const wanted = names.map((name) => {
    const figure = all.find(({ number }) => name.replace(/^fig(ure)?[-. ]?/i, '') === `${number}`);
    if (!figure) throw new InputError(`there is no figure ${quoted(name)}; they are 3 to 10`);
    return figure;
  });
  return all.filter((figure) => wanted.length === 0 || wanted.includes(figure));
}

export function filesOf(figures: readonly Figure[]): string[] {
  return [
    REPORT,
    'claims.csv',
    ...figures.flatMap(({ number }) => [`figure-${number}.svg`, `figure-${number}.csv`]),
  ];
}

/** Its seed follows from its scenario, so figures that share a point share its result. */
export function experimentOf(setup: Setup, effort: Effort): Experiment {
  const { measure, trials, like = setup } = setup;
  const load = ({ preset, set }: typeof like, seed?: number): Scenario =>
    loadScenario(preset, { ...set, 'evolution.axis': 'independent', seed });
  const [high, low] = gaussianKey(JSON.stringify(load(like, effort.seed)));
  return {
    scenario: load(setup, (high >>> 12) * 2 ** 32 + (low >>> 0)),
    measure,
    trials: effort.trials ?? (effort.full ? trials.paper : trials.usual),
  };
}

export async function reproduce(
  figures: readonly Figure[],
  effort: Effort,
  options: StudyOptions,
): Promise<{ files: Map<string, string>; summary: string }> {
  const { seed = 1 } = effort;
  const places = new Map<string, number>();
  const distinct = new Map<string, number>();
  const experiments: Experiment[] = [];
  for (const setup of figures.flatMap(({ setups }) => setups)) {
    const experiment = experimentOf(setup, effort);
    const key = JSON.stringify(experiment);
    if (!distinct.has(key)) distinct.set(key, experiments.push(experiment) - 1);
    places.set(JSON.stringify(setup), distinct.get(key)!);
  }
  const outcomes = await runStudy(experiments, options);
  const resultOf = (setup: Setup): Result => {
    const place = places.get(JSON.stringify(setup))!;
    return { ...experiments[place], ...outcomes[place] };
  };

  const files = new Map<string, string>();
  const sections: Section[] = [];
  for (const figure of figures) {
    const drawing = await figure.draw(resultOf, seed);
    files.set(`figure-${figure.number}.svg`, drawing.svg);
    files.set(`figure-${figure.number}.csv`, csvOf(drawing.rows));
    sections.push({
      ...figure,
      ...drawing,
      trials: figure.setups.map((setup) => resultOf(setup).trials),
    });
  }
  files.set('claims.csv', csvOf(claimRows(sections)));
  files.set(REPORT, reportHtml(sections, seed));
  return { files, summary: `${summaryOf(sections).join('\n')}\n` };
}
