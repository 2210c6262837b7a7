// The plots and the verdicts on one page, as a table of data, and as a few lines of text.
import { version } from '../../version.js';
import { estimateColumns, type Row } from '../csv.js';
import type { Estimate } from '../statistics.js';
import { type Claim, judge, type Verdict, verdictOn } from './claims.js';
import { type Drawing, type Figure, TAPER_NAMES, TAPERS } from './figure.js';

export interface Section extends Figure, Drawing {
  /** At each of its points. */
  readonly trials: readonly number[];
}

const CLASSES: Record<Verdict, string> = { holds: 'yes', 'does not hold': 'no', undecided: 'open' };

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; color: #1c1c1c; background: #fff }
p { max-width: 48rem } img { max-width: 100% } h2 { margin-top: 3rem } div { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: 14px }
th, td { text-align: left; vertical-align: top; padding: .5rem .75rem; border-top: 1px solid #ccc }
td:first-child { width: 36% } td + td { white-space: nowrap } small { color: #555; font-size: 13px }
.yes { color: #00629b } .no { color: #b04400 } .open { color: #555 }`;

function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function numeral(value: number): string {
  if (Number.isNaN(value)) return 'unknown';
  const rounded = Number(value.toPrecision(3));
  const text = Math.abs(rounded) >= 1e5 ? rounded.toExponential() : `${rounded}`;
  return text.replace('Infinity', '∞').replace(/^-/, '−');
}

function figureText({ value, low, high }: Estimate, unit: string): string {
  const interval = low === high ? '' : ` (${numeral(low)} to ${numeral(high)})`;
  return `${numeral(value)}${unit}${interval}`;
}

function criterion({ quantity, unit, range: [low, high] }: Claim): string {
  const range =
    high === Infinity
      ? `at least ${numeral(low)}`
      : low === -Infinity
        ? `at most ${numeral(high)}`
        : `from ${numeral(low)} to ${numeral(high)}`;
  return `${quantity}: should be ${range}${unit}.`;
}

/** Each claim, under each taper. */
function judged({ claims }: Section): Claim[][] {
  const lists = TAPERS.map(claims);
  return lists[0].map((_, i) => lists.map((list) => list[i]));
}

function claimCell(claim: Claim): string {
  const verdict = verdictOn(claim);
  const lines = claim.checks.map(
    ([label, found]) =>
      `<span class="${CLASSES[judge(found, claim.range)]}">${escaped(`${label}: ${figureText(found, claim.unit)}`)}</span>`,
  );
  return `<td><b class="${CLASSES[verdict]}">${verdict}</b><br>${lines.join('<br>')}</td>`;
}

function sectionHtml(section: Section): string {
  const { number, method, trials } = section;
  const counts = [...new Set([Math.min(...trials), Math.max(...trials)])].join(' to ');
  const rows = judged(section).map(
    (claims) =>
      `<tr><td>${escaped(claims[0].says)}<br><small>${escaped(criterion(claims[0]))}</small></td>${claims.map(claimCell).join('')}</tr>`,
  );
  return `<h2 id="figure-${number}">Figure ${number}</h2>
<p>${escaped(method)}${trials.length > 0 ? ` Each point has ${counts} trials.` : ''} <a href="figure-${number}.csv">Data</a></p>
<img src="figure-${number}.svg" alt="Figure ${number}">
<div><table>
<tr><th>The paper says</th>${TAPERS.map((taper) => `<th>With the ${TAPER_NAMES[taper]}</th>`).join('')}</tr>
${rows.join('\n')}
</table></div>`;
}

export function reportHtml(sections: readonly Section[], seed: number): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The paper's figures and claims</title>
<style>${STYLE}</style>
<h1>The paper's figures and claims</h1>
<p>Guerra and Abrão, “Clustered Double-Scattering Channel Modeling for XL-MIMO With Uniform Arrays”, IEEE
Access 2022, as xlchan ${version} reads it, with seed ${seed}. No parameter was fitted to the paper's results.</p>
<p>Each claim is put as a range: the paper's own numbers, or else our reading of its words. It <b class="yes">holds</b>
if all our 95% intervals lie within the range, and <b class="no">does not hold</b> if one lies wholly outside.
Otherwise it is <b class="open">undecided</b>, which more trials may settle. One interval in twenty misses the truth, so a verdict by a
narrow margin may change with the seed. The paper's formula for the taper and its
text disagree on the unit, so both are judged. <a href="claims.csv">Data</a></p>
<p>${summaryOf(sections).at(-1)}</p>
${sections.map(sectionHtml).join('\n')}
</html>
`;
}

export function claimRows(sections: readonly Section[]): Row[] {
  return sections.flatMap(({ number, claims }) =>
    TAPERS.flatMap((taper) =>
      claims(taper).flatMap((claim) =>
        claim.checks.map(([label, found]) => ({
          figure: number,
          claim: claim.says,
          taper,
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

/** A line for each claim under the printed taper, and then the counts. */
export function summaryOf(sections: readonly Section[]): string[] {
  const all = sections.flatMap(({ number, claims }) =>
    claims(TAPERS[0]).map((claim) => ({ number, ...claim })),
  );
  const count = (verdict: Verdict): number =>
    all.filter((claim) => verdictOn(claim) === verdict).length;
  return [
    ...all.map(
      (claim) => `Figure ${`${claim.number}`.padEnd(4)}${verdictOn(claim).padEnd(15)}${claim.says}`,
    ),
    `Of ${all.length} claims, with the taper as printed, ${count('holds')} hold, ${count('does not hold')} do not, and ${count('undecided')} are undecided.`,
  ];
}
