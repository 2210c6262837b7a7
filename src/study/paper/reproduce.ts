import { InputError } from '../../errors.js';
import { quoted } from '../../scenario/issues.js';
import { csvOf } from '../csv.js';
import { heedStop, runStudy, type StudyOptions } from '../study.js';
import { measured } from './claims.js';
import { type Figure, fileName, GAINS, GAINS_NAMES, gainsOf, READINGS } from './figure.js';
import { figure10 } from './figure-10.js';
import { figure3 } from './figure-3.js';
import { figure4 } from './figure-4.js';
import { figure5 } from './figure-5.js';
import { figure6 } from './figure-6.js';
import { figure7 } from './figure-7.js';
import { figure8 } from './figure-8.js';
import { figure9 } from './figure-9.js';
import { reportHtml } from './report.js';
import { type Effort, TrialPlan } from './trial-plan.js';
import { claimRows, readingRows, type Section, summaryOf } from './verdicts.js';

export const REPORT = 'index.html';
const READINGS_FILE = 'readings.csv';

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
    READINGS_FILE,
    ...GAINS.map((gains) => fileName('claims', gains, 'csv')),
    ...figures.flatMap((figure) =>
      gainsOf(figure).flatMap((gains) =>
        ['svg', 'csv'].map((extension) => fileName(`figure-${figure.number}`, gains, extension)),
      ),
    ),
  ];
}

export async function reproduce(
  figures: readonly Figure[],
  effort: Effort,
  options: StudyOptions,
): Promise<{ files: Map<string, string>; summary: string }> {
  const { seed = 1 } = effort;
  const plan = new TrialPlan(figures, effort);
  await runStudy(plan.first, options, plan);

  const files = new Map<string, string>();
  const sections: Section[] = [];
  for (const figure of figures) {
    const trials: number[] = [];
    for (const gains of gainsOf(figure)) {
      await heedStop(options);
      const resultOf = plan.results(figure, gains);
      const titleEnd = gains === 'shared' ? `, with ${GAINS_NAMES[gains]}` : '';
      const { svg, rows } = await figure.draw(resultOf, seed, titleEnd);
      files.set(fileName(`figure-${figure.number}`, gains, 'svg'), svg);
      files.set(fileName(`figure-${figure.number}`, gains, 'csv'), csvOf(rows));
      trials.push(...figure.setups.map((setup) => resultOf(setup).trials));
    }
    await heedStop(options);
    const lists = READINGS.map(({ gains, taper }) =>
      figure.claims(plan.results(figure, gains), taper, seed).map(measured),
    );
    sections.push({ figure, trials, claims: lists[0].map((_, i) => lists.map((list) => list[i])) });
  }
  for (const gains of GAINS)
    files.set(fileName('claims', gains, 'csv'), csvOf(claimRows(sections, gains)));
  files.set(READINGS_FILE, csvOf(readingRows(sections)));
  files.set(REPORT, reportHtml(sections, seed));
  return { files, summary: `${summaryOf(sections).join('\n')}\n` };
}
