import { InputError } from '../errors.js';
import { COMBINERS, perCombiner, type PerCombiner } from '../receiver/types.js';
import { keyName } from '../scenario/key-names.js';
import type { Overrides } from '../scenario/load.js';
import type { Modulation } from '../signal/link/qam.js';
import { type Estimate, inDecibels } from '../statistics.js';
import { cellText } from './csv.js';
import { grid } from './grid.js';
import { type Axis, drawChart, type Panel, type Point } from './plot.js';
import type { SweepPoint } from './sweep.js';

/** A collapsed ZF would otherwise flatten the other curves. */
export const SINR_AXIS: Axis = { title: 'SINR (dB)', limits: [-40, Infinity] };
export const SE_AXIS: Axis = { title: 'Sum SE (bit/s/Hz)', limits: [0, Infinity] };
/** Float64 can tell nothing apart beyond this. */
export const CONDITION_AXIS: Axis = {
  title: 'Median condition number κ (ratio)',
  log: true,
  limits: [1, 1e16],
};

const MAX_DASHES = 4;
const MAX_ROWS = 32;

/** What was swept, beyond what its points say. */
export interface SweepSubject {
  /** A preset's name, or a file's. */
  readonly scenario: string;
  readonly set: Overrides;
  readonly modulation?: Modulation;
}

export function combinerPoints(
  x: Point['x'],
  values: PerCombiner<Estimate>,
  variant?: string,
): Point[] {
  return COMBINERS.map((combiner) => ({
    x,
    y: values[combiner],
    series: combiner.toUpperCase(),
    variant,
  }));
}

export function sinrPoints(...args: Parameters<typeof combinerPoints>): Point[] {
  return combinerPoints(...args).map((point) => ({ ...point, y: inDecibels(point.y) }));
}

export function checkPlottable(
  path: string,
  vary: Readonly<Record<string, readonly unknown[]>>,
): void {
  if (!/\.svg$/i.test(path)) throw new InputError(`${path}: the name must end in .svg`);
  const [first, ...others] = Object.entries(vary);
  if (!first) throw new InputError('--plot needs a key to --vary');
  const count = grid(Object.fromEntries(others)).length;
  if (count > MAX_ROWS) {
    throw new InputError(
      `--plot can show ${MAX_ROWS} combinations of the keys after the first, not ${count}`,
    );
  }
}

function settingText(key: string, value: unknown): string {
  const { name, unit } = keyName(key);
  return `${name}: ${cellText(value ?? 'off')}${unit && typeof value !== 'string' ? ` ${unit}` : ''}`;
}

/** Against the first varied key. A few combinations of the others share panels; more get rows. */
export function sweepPlot(
  points: readonly SweepPoint[],
  { scenario, set, modulation }: SweepSubject,
): Promise<string> {
  const [key, ...others] = Object.keys(points[0].values);
  const xs = [...new Set(points.map(({ values }) => values[key]))];
  const numbers = xs.every((value) => typeof value === 'number') ? xs : undefined;
  const { name, unit } = keyName(key);
  const doubling = numbers?.every(
    (value, i) => value > 0 && (i === 0 || value >= 2 * numbers[i - 1]),
  );
  const x: Axis = {
    title: unit ? `${name} (${unit})` : name,
    log: doubling && xs.length > 3,
    ticks: xs.length <= 9 ? numbers : undefined,
  };
  const xOf = ({ values }: SweepPoint): Point['x'] =>
    numbers ? (values[key] as number) : cellText(values[key]);
  const labelOf = ({ values }: SweepPoint): string =>
    others.map((other) => settingText(other, values[other])).join('; ');
  const labels = [...new Set(points.map(labelOf))];
  const dashed = labels.length <= MAX_DASHES;
  const rates = points.flatMap(({ ber = {} }) => Object.values<Estimate>(ber));
  const least = rates.reduce((most, { value, high }) => Math.min(most, value || high), 1);
  // A point without errors lies at the foot of the axis. A band up to its bound would hide the others.
  const shown = (rate: Estimate): Estimate => (rate.value === 0 ? { ...rate, high: 0 } : rate);
  const known = [
    ...new Set(points.map(({ estimated }) => (estimated ? 'the csi estimate' : 'the true H'))),
  ].join(' or ');
  const berAxis: Axis = { title: 'BER outside outages', log: true, limits: [least / 10, 1] };
  const berPoints = (point: SweepPoint, suffix: '' | '_ls'): Point[] =>
    combinerPoints(
      xOf(point),
      perCombiner((combiner) => shown(point.ber![`${combiner}${suffix}`])),
      labelOf(point),
    );
  const row = (label?: string): Panel[] => {
    const chosen = points.filter((point) => dashed || labelOf(point) === label);
    const panel = (title: string, y: Axis, make: (point: SweepPoint) => Point[]): Panel => ({
      title,
      subtitle: label,
      x,
      y,
      points: chosen.flatMap(make),
    });
    return [
      panel('Mean SINR', SINR_AXIS, (point) =>
        sinrPoints(xOf(point), point.meanSinr, labelOf(point)),
      ),
      panel('Spectral efficiency', SE_AXIS, (point) =>
        combinerPoints(xOf(point), point.se, labelOf(point)),
      ),
      panel('Conditioning', CONDITION_AXIS, (point) => [
        { x: xOf(point), y: point.conditionNumber, series: 'κ of H', variant: labelOf(point) },
      ]),
      ...(points[0].ber
        ? [
            panel(`BER with ${known}`, berAxis, (point) => berPoints(point, '')),
            panel('BER with an LS estimate', berAxis, (point) => berPoints(point, '_ls')),
          ]
        : []),
    ];
  };
  const { trials } = points[0];
  const settings = Object.entries(set)
    .filter(([fixed]) => !(fixed in points[0].values))
    .map(([fixed, value]) => settingText(fixed, value));
  if (modulation) settings.push(`Modulation: ${modulation.toUpperCase()}`);
  return drawChart({
    title: `Scenario ${scenario}`,
    notes: [
      `${trials} trial${trials === 1 ? '' : 's'} at each point.`,
      ...(settings.length > 0 ? [`${settings.join('; ')}.`] : []),
      ...(rates.some(({ value }) => value === 0)
        ? ['A BER of 0 has no band; the CSV has its bound.']
        : []),
    ].join(' '),
    seriesTitle: 'Curve',
    variantTitle: dashed && others.length > 0 ? 'Case' : undefined,
    rows: dashed ? [row()] : labels.map(row),
  });
}
