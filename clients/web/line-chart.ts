// The parts that the charts on uPlot share.
import uPlot from 'uplot';
import { byId, decibels, make } from './dom.js';
import { type Colour, colour, FONT } from './theme.js';

export function axis(label: string, more: uPlot.Axis = {}): uPlot.Axis {
  const line = { stroke: () => colour('grid'), width: 1 };
  return {
    label,
    font: FONT,
    labelFont: FONT,
    labelSize: 14,
    size: 38,
    space: 26,
    gap: 2,
    stroke: () => colour('faint'),
    grid: line,
    ticks: { ...line, size: 3 },
    values: (_, ticks) => ticks.map((tick) => `${Number(tick.toPrecision(13))}`.replace('-', '−')),
    ...more,
  };
}

export const WHOLE = { incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 1e5, 1e6] };
export const FROM_ZERO: uPlot.Scale = { range: (_, __, high) => [0, 1.15 * high || 1] };

export function chart(
  id: string,
  xAxis: uPlot.Axis,
  yAxes: uPlot.Axis[],
  series: uPlot.Series[],
  more: Partial<uPlot.Options> = {},
): uPlot {
  const options: uPlot.Options = {
    width: 1,
    height: 1,
    padding: [6, yAxes.length > 1 ? 0 : 12, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    axes: [{ ...xAxis, size: 18, space: 56 }, ...yAxes],
    series: [{}, ...series],
    ...more,
    scales: { ...more.scales, x: { time: false, ...more.scales?.x } },
  };
  return new uPlot(options, [[]], byId(id));
}

export function line(name: Colour, width: number, more: uPlot.Series = {}): uPlot.Series {
  const stroke = (): string => colour(name);
  return {
    stroke,
    width,
    points: { show: (plot) => plot.data[0].length === 1, size: 3 + 2 * width, fill: stroke },
    ...more,
  };
}

export function show(plot: uPlot, data: (number | null)[][], span: [number, number]): void {
  const { clientWidth: width, clientHeight: height } = plot.root.parentElement!;
  plot.batch(() => {
    if (width !== plot.width || height !== plot.height) plot.setSize({ width, height });
    plot.setData(data as uPlot.AlignedData, false);
    plot.setScale('x', { min: span[0], max: span[1] });
  });
}

export function key(id: string, entries: [name: Colour, text: string][]): void {
  byId(id).replaceChildren(
    ...entries.flatMap(([name, text]) => [make('b', name, '●'), ` ${text} `]),
  );
}

/** A power of 0 is a gap in the curve. */
export function level(ratio: number): number | null {
  return ratio > 0 ? decibels(ratio) : null;
}
