// The verdicts as tables of data, and as a few lines of text.
import { estimateColumns, type Row } from '../csv.js';
import { judge, type MeasuredClaim, type Verdict, verdictOn } from './claims.js';
import { type Figure, type Gains, GAINS_NAMES, READINGS, TAPER_NAMES } from './figure.js';

export interface Section {
  readonly figure: Figure;
  /** At each of its points. */
  readonly trials: readonly number[];
  /** Each claim, under each of the readings. */
  readonly claims: readonly (readonly MeasuredClaim[])[];
}

/** A row for each case of each claim, under each taper. */
export function claimRows(sections: readonly Section[], gains: Gains): Row[] {
  return sections.flatMap(({ figure, claims }) =>
    READINGS.flatMap((reading, i) =>
      (reading.gains === gains ? claims : []).flatMap(({ [i]: claim }) =>
        claim.checks.map(([label, found]) => ({
          figure: figure.number,
          claim: claim.says,
          taper: reading.taper,
          verdict: verdictOn(claim),
          quantity: claim.quantity,
          unit: claim.unit.trim(),
          range_low: claim.range[0],
          range_high: claim.range[1],
          case: label,
          ...estimateColumns('found', found),
          case_verdict: judge(found, claim.range),
        })),
      ),
    ),
  );
}

/** A row for each claim, with a column for each reading. */
export function readingRows(sections: readonly Section[]): Row[] {
  const columns = READINGS.map(({ gains, taper }) => `${gains}_${taper}`.replaceAll('-', '_'));
  return sections.flatMap(({ figure, claims }) =>
    claims.map((each) => ({
      figure: figure.number,
      claim: each[0].says,
      ...Object.fromEntries(each.map((claim, i) => [columns[i], verdictOn(claim)])),
    })),
  );
}

/** How many claims have that verdict under the reading at that place in `READINGS`. */
export function countOf(sections: readonly Section[], reading: number, verdict: Verdict): number {
  return sections
    .flatMap(({ claims }) => claims)
    .filter((each) => verdictOn(each[reading]) === verdict).length;
}

/** A line for each claim under the first reading, and then the counts under every reading. */
export function summaryOf(sections: readonly Section[]): string[] {
  const lines = sections.flatMap(({ figure, claims }) =>
    claims.map(
      ([claim]) =>
        `Figure ${`${figure.number}`.padEnd(4)}${verdictOn(claim).padEnd(15)}${claim.says}`,
    ),
  );
  const counts = READINGS.map(({ gains, taper }, i) => {
    const count = (verdict: Verdict, one: string, many: string): string => {
      const number = countOf(sections, i, verdict);
      return `${number} ${number === 1 ? one : many}`;
    };
    const reading =
      i === 0
        ? `Of ${lines.length} claims, with the ${TAPER_NAMES[taper]}`
        : `With the ${TAPER_NAMES[taper]} and ${GAINS_NAMES[gains]}`;
    return `${reading}, ${count('holds', 'holds', 'hold')}, ${count('does not hold', 'does', 'do')} not, and ${count('undecided', 'is', 'are')} undecided.`;
  });
  return [...lines, ...counts];
}
