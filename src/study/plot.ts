// Grids of line plots as SVG. Vega is loaded only when one is drawn.
import type { TopLevelSpec } from 'vega-lite';
import { powerOfTen } from '../exponentiation.js';
import type { Estimate } from '../statistics.js';

export interface Axis {
  readonly title: string;
  readonly log?: boolean;
  readonly ticks?: readonly number[];
  /** A value past these is drawn at the edge, as a triangle. */
  readonly limits?: readonly [low: number, high: number];
  /** Panels whose axes have the same title share their range, unless this is set. */
  readonly own?: boolean;
  readonly zero?: boolean;
}

export interface Point {
  readonly x: number | string;
  readonly y: Estimate;
  /** Shown by colour. */
  readonly series: string;
  /** Shown by the line's dashes. */
  readonly variant?: string;
}

export interface Panel {
  readonly title: string;
  readonly subtitle?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly points: readonly Point[];
}

export interface Chart {
  readonly title: string;
  /** Sentences under the title. */
  readonly notes?: string;
  readonly seriesTitle: string;
  readonly variantTitle?: string;
  readonly rows: readonly (readonly Panel[])[];
}

export const PANEL_SIZE = { width: 300, height: 210 };
/** Okabe and Ito's, which stay apart under colour blindness. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const DASHES = [
  [1, 0],
  [6, 3],
  [2, 2],
  [8, 3, 2, 3],
];
/** Past this many points on a line, their markers would hide it. */
const MAX_MARKERS = 16;

/** Vega would round 128 to 1.3e+2, and write 1e-12 out in full. */
const LABELS = {
  labelExpr:
    "format(datum.value, abs(datum.value) >= 1e5 || (datum.value != 0 && abs(datum.value) < 1e-4) ? '.3~e' : '.6~r')",
};

/**
 * The characters in a line of each kind of text. Vega takes each to be 0.8 em wide, and moves a
 * panel's title aside for an axis title that it thinks longer than the axis.
 */
const LINE = { yTitle: 21, xTitle: 44, subtitle: 44, chartTitlePerPanel: 40, notesPerPanel: 55 };
const MAX_LINES = 4;

/** Breaks at spaces where it can. Control characters would make the SVG invalid. */
function wrapped(text: string, width: number): string | string[] {
  const pattern = new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{${width}}`, 'gu');
  const lines: string[] = text.replace(/[\p{Cc}\s]/gu, ' ').match(pattern) ?? [''];
  if (lines.length > MAX_LINES) lines.splice(MAX_LINES - 1, Infinity, `${lines[MAX_LINES - 1]}…`);
  return lines.length === 1 ? lines[0] : lines;
}

function unique<T>(values: readonly T[]): T[] {
  return [...new Set(values)];
}

function rangeOf({ y }: Panel, panels: readonly Panel[]): [number, number] {
  const [floor, ceiling] = y.limits ?? [-Infinity, Infinity];
  const [forth, back] = y.log ? [Math.log10, powerOfTen] : [Number, Number];
  let [low, high] = [y.zero ? 0 : Infinity, -Infinity];
  for (const { y: estimate } of panels.flatMap(({ points }) => points)) {
    const value = forth(Math.min(ceiling, Math.max(floor, estimate.value)));
    if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) [low, high] = [0, 0];
  const margin = (y.zero ? 0.2 : 0.06) * (high - low) || 1;
  return [Math.max(floor, back(low - margin)), Math.min(ceiling, back(high + margin))];
}

function panelSpec(panel: Panel, chart: Chart): { spec: object; clipped: boolean } {
  const { title, subtitle, x, y, points } = panel;
  const all = chart.rows.flat();
  const [low, high] = rangeOf(
    panel,
    y.own ? [panel] : all.filter((other) => other.y.title === y.title),
  );
  const inside = (value: number): number => Math.min(high, Math.max(low, value));
  const values = points.map(({ x, y: { value, ...ends }, series, variant = '' }) => ({
    x,
    series,
    variant,
    y: inside(value),
    low: inside(Number.isNaN(ends.low) ? value : ends.low),
    high: inside(Number.isNaN(ends.high) ? value : ends.high),
    shape: value < low ? 'triangle-down' : value > high ? 'triangle-up' : 'circle',
  }));
  const named = points.some((point) => typeof point.x === 'string');
  const sparse = unique(points.map((point) => point.x)).length <= MAX_MARKERS;
  const labels = (key: 'series' | 'variant'): string[] =>
    unique(all.flatMap((each) => each.points.map((point) => point[key] ?? '')));
  const xTitle = wrapped(x.title, LINE.xTitle);
  const vertical = {
    type: 'quantitative',
    title: wrapped(y.title, LINE.yTitle),
    scale: { type: y.log ? 'log' : 'linear', domain: [low, high], nice: false },
    axis: { ...LABELS, tickCount: 6, values: y.log ? logTicks(low, high) : undefined },
  };
  const dashes = chart.variantTitle && {
    strokeDash: {
      field: 'variant',
      title: chart.variantTitle,
      scale: { domain: labels('variant'), range: DASHES },
      legend: {
        ...(labels('variant').some((label) => label.length > LINE.subtitle) && {
          columns: 1,
          labelLimit: 1400,
        }),
        symbolStrokeColor: '#333',
        symbolType: 'stroke',
        symbolSize: 700,
      },
    },
  };
  const spec = {
    title: {
      text: title,
      subtitle: subtitle && wrapped(subtitle, LINE.subtitle),
      fontSize: 12,
      anchor: 'middle',
    },
    ...PANEL_SIZE,
    data: { values },
    encoding: {
      x: named
        ? {
            field: 'x',
            title: xTitle,
            type: 'ordinal',
            sort: null,
            axis: { labelAngle: -20, labelLimit: 300 },
          }
        : {
            field: 'x',
            title: xTitle,
            type: 'quantitative',
            scale: { ...(x.log ? { type: 'log' } : { zero: false }), nice: false, padding: 8 },
            axis: { ...LABELS, values: x.ticks, labelOverlap: 'greedy' },
          },
      color: {
        field: 'series',
        title: chart.seriesTitle,
        scale: { domain: labels('series'), range: COLOURS },
        legend: { symbolOpacity: 1 },
      },
    },
    layer: [
      {
        mark: { type: 'area', opacity: 0.16 },
        encoding: {
          y: { field: 'low', ...vertical },
          y2: { field: 'high' },
          detail: { field: 'variant' },
        },
      },
      {
        mark: { type: 'line', strokeJoin: 'round' },
        encoding: {
          y: { field: 'y', ...vertical },
          ...dashes,
          // ZF often lies under MMSE.
          strokeWidth: { condition: { test: "datum.series == 'ZF'", value: 2.8 }, value: 1.5 },
        },
      },
      {
        transform: [{ filter: sparse ? 'true' : 'false' }],
        mark: { type: 'point', filled: true, opacity: 1 },
        encoding: {
          y: { field: 'y', ...vertical },
          shape: { field: 'shape', scale: null },
          size: { condition: { test: "datum.shape == 'circle'", value: 22 }, value: 90 },
        },
      },
    ],
  };
  return { spec, clipped: sparse && values.some(({ shape }) => shape !== 'circle') };
}

function logTicks(low: number, high: number): number[] | undefined {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  if (high < 5 * low) return undefined;
  const step = Math.ceil((last - first) / 8);
  const ticks: number[] = [];
  for (let power = last; power >= first; power -= step) {
    for (const digit of last - first > 3 ? [1] : [1, 2, 5]) ticks.push(Number(`${digit}e${power}`));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

export function drawChart(chart: Chart): Promise<string> {
  const rows = chart.rows.map((row) => row.map((panel) => panelSpec(panel, chart)));
  const clipped = rows.flat().some((panel) => panel.clipped);
  const columns = rows[0].length;
  const key = `Bands are 95% intervals.${clipped ? ' A triangle is a value beyond the axis.' : ''}`;
  return svgOf(
    wrapped(chart.title, columns * LINE.chartTitlePerPanel),
    chart.notes ? [wrapped(chart.notes, columns * LINE.notesPerPanel), key].flat() : key,
    {
      columns,
      concat: rows.flat().map(({ spec }) => spec),
    },
  );
}

/** `body` is the rest of a Vega-Lite specification. */
export async function svgOf(
  title: string | string[],
  subtitle: string | string[],
  body: object,
): Promise<string> {
  const [{ parse, View }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const { spec } = compile({
    ...body,
    title: { text: title, subtitle, anchor: 'start', fontSize: 15, offset: 14 },
    padding: 12,
    config: {
      font: 'Helvetica, Arial, sans-serif',
      axis: {
        titleFontWeight: 'normal',
        titleFontSize: 12,
        labelFontSize: 11,
        gridColor: '#e8e8e8',
      },
      legend: {
        orient: 'bottom',
        layout: { margin: 36 },
        gridAlign: 'none',
        columns: 4,
        labelFontSize: 12,
        titleFontSize: 12,
        labelLimit: 400,
        titleLimit: 400,
      },
    },
  } as unknown as TopLevelSpec);
  return `${await new View(parse(spec), { renderer: 'none' }).toSVG()}\n`;
}
