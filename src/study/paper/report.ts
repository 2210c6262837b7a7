// The plots and the verdicts on one page.
import { version } from '../../version.js';
import type { Estimate } from '../../statistics.js';
import { judge, type MeasuredClaim, type Verdict, verdictOn } from './claims.js';
import { fileName, GAINS_NAMES, gainsOf, READINGS, TAPER_NAMES, TAPERS } from './figure.js';
import { countOf, type Section } from './verdicts.js';

const CLASSES: Record<Verdict, string> = { holds: 'yes', 'does not hold': 'no', undecided: 'open' };

const STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; max-width: 84rem; margin: 2rem auto; padding: 0 1rem; color: #1c1c1c; background: #fff }
p { max-width: 48rem } img { max-width: 100% } h2 { margin-top: 3rem } div { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: 14px }
th, td { text-align: left; vertical-align: top; padding: .5rem .75rem; border-top: 1px solid #ccc }
td:first-child { min-width: 12rem } td > span { display: inline-block } small { color: #555; font-size: 13px }
.yes { color: #00629b } .no { color: #b04400 } .open { color: #555 }
#readings td, #readings th { padding: .25rem .75rem } #readings td.yes { background: #dcecf7; font-weight: bold }`;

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

function criterion({ quantity, unit, range: [low, high] }: MeasuredClaim): string {
  const range =
    high === Infinity
      ? `at least ${numeral(low)}`
      : low === -Infinity
        ? `at most ${numeral(high)}`
        : `from ${numeral(low)} to ${numeral(high)}`;
  return `${quantity}: should be ${range}${unit}.`;
}

/** The first row of a table, for the first `count` readings. */
function headings(count: number): string {
  const cells = READINGS.slice(0, count).map(
    ({ gains, taper }) =>
      `<th>With the ${TAPER_NAMES[taper]}${count > TAPERS.length ? ` and ${GAINS_NAMES[gains]}` : ''}</th>`,
  );
  return `<tr><th>The paper says</th>${cells.join('')}</tr>`;
}

function overviewHtml(sections: readonly Section[]): string {
  const rows = sections.flatMap(({ figure: { number }, claims }) =>
    claims.map((each) => {
      const cells = each
        .map(verdictOn)
        .map((verdict) => `<td class="${CLASSES[verdict]}">${verdict}</td>`);
      return `<tr><td><a href="#figure-${number}">Figure ${number}</a>: ${escaped(each[0].says)}</td>${cells.join('')}</tr>`;
    }),
  );
  const totals = (Object.keys(CLASSES) as Verdict[]).map(
    (verdict) =>
      `<tr><th>In all: ${verdict}</th>${READINGS.map((_, i) => `<td>${countOf(sections, i, verdict)}</td>`).join('')}</tr>`,
  );
  return `<div><table id="readings">
${[headings(READINGS.length), ...rows, ...totals].join('\n')}
</table></div>`;
}

function claimCell(claim: MeasuredClaim): string {
  const verdict = verdictOn(claim);
  const lines = claim.checks.map(
    ([label, found]) =>
      `<span class="${CLASSES[judge(found, claim.range)]}">${escaped(`${label}: ${figureText(found, claim.unit)}`)}</span>`,
  );
  return `<td><b class="${CLASSES[verdict]}">${verdict}</b><br>${lines.join('<br>')}</td>`;
}

function sectionHtml({ figure, trials, claims }: Section): string {
  const { number, method, dependsOnGains } = figure;
  const counts = [...new Set([Math.min(...trials), Math.max(...trials)])].join(' to ');
  const readings = gainsOf(figure).length * TAPERS.length;
  const rows = claims.map(
    (each) =>
      `<tr><td>${escaped(each[0].says)}<br><small>${escaped(criterion(each[0]))}</small></td>${each.slice(0, readings).map(claimCell).join('')}</tr>`,
  );
  const plots = gainsOf(figure).map((gains) => {
    const [svg, csv] = ['svg', 'csv'].map((extension) =>
      fileName(`figure-${number}`, gains, extension),
    );
    const which = dependsOnGains ? ` with ${GAINS_NAMES[gains]}` : '';
    return `<img src="${svg}" alt="Figure ${number}${which}">\n<p><a href="${csv}">The data${which}</a></p>`;
  });
  return `<h2 id="figure-${number}">Figure ${number}</h2>
<p>${escaped(method)}${trials.length > 0 ? ` Each point has ${counts} trials.` : ''}${dependsOnGains ? '' : ' It is the same with either kind of gains.'}</p>
${plots.join('\n')}
<div><table>
${[headings(readings), ...rows].join('\n')}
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
<p>The paper contradicts itself on two points, so each claim is judged under four readings. Its formula for the taper and its
text disagree on the unit. Its eq. 4 has one gain matrix that a cluster's users share, and its Algorithm 2 draws one for each user.
These readings were compared knowing the paper's results.</p>
${overviewHtml(sections)}
<p>Each claim is put as a range: the paper's own numbers, or else our reading of its words. It <b class="yes">holds</b>
if all our 95% intervals lie within the range, and <b class="no">does not hold</b> if one lies wholly outside.
Otherwise it is <b class="open">undecided</b>, which more trials may settle. One interval in twenty misses the truth, and
somewhat more often where an undecided claim was given more trials. A verdict by a narrow margin may therefore change with the seed.</p>
<p>As data: <a href="readings.csv">this table</a>, and the cases of each claim <a href="claims.csv">with gains for each user</a> and
<a href="claims-shared.csv">with shared gains</a>.</p>
${sections.map(sectionHtml).join('\n')}
</html>
`;
}
