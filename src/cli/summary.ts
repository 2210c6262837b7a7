import { COMBINERS, type PerCombiner, perCombiner } from '../receiver/types.js';
import type { Frame } from '../stream/types.js';
import { LogHistogram } from '../statistics.js';
import { counted, dimensions, table } from './terminal.js';

export interface Summary {
  readonly frames: number;
  /** The first and the last index. */
  readonly from: number;
  readonly to: number;
  readonly subcarriers: number;
  readonly antennas: number;
  readonly users: number;
  /** 10·log₁₀ of the mean over frames, subcarriers and users. */
  readonly meanSinrDb: PerCombiner<number>;
  readonly meanSe: PerCombiner<number>;
  readonly meanClusters: number;
  readonly meanRank: number;
  /** The share of the columns of H that are zero. */
  readonly outage: number;
  readonly medianConditionNumber?: number;
  readonly events: Readonly<Record<string, number>>;
  readonly framesPerSecond: number;
}

/** Running totals over a stream. */
export class RunningSummary {
  frames = 0;
  private first: Frame | undefined;
  private last = 0;
  private clusters = 0;
  private rank = 0;
  private outages = 0;
  private readonly sinr = { ...perCombiner(() => 0) };
  private readonly se = { ...perCombiner(() => 0) };
  private readonly events: Record<string, number> = {};
  private readonly conditions = new LogHistogram();
  private readonly started = performance.now();

  add(frame: Frame): void {
    this.first ??= frame;
    this.frames++;
    this.last = frame.index;
    this.clusters += frame.clusters;
    this.rank += frame.rank;
    for (const combiner of COMBINERS) {
      const sinr = frame.sinr[combiner];
      let sum = 0;
      for (let user = 0; user < sinr.length; user++) {
        sum += sinr[user];
        if (sinr[user] === 0 && combiner === 'mrc') this.outages++;
      }
      this.sinr[combiner] += sum;
      this.se[combiner] += frame.se[combiner];
    }
    for (const { type } of frame.events) this.events[type] = (this.events[type] ?? 0) + 1;
    if (frame.conditionNumber !== undefined) this.conditions.add(frame.conditionNumber);
  }

  /** At least one frame must have been added. */
  summary(): Summary {
    const { frames } = this;
    const { index, antennas, users, subcarriers } = this.first!;
    const columns = frames * subcarriers * users;
    return {
      frames,
      from: index,
      to: this.last,
      subcarriers,
      antennas,
      users,
      meanSinrDb: perCombiner((combiner) => 10 * Math.log10(this.sinr[combiner] / columns)),
      meanSe: perCombiner((combiner) => this.se[combiner] / frames),
      meanClusters: this.clusters / frames,
      meanRank: this.rank / frames,
      outage: this.outages / columns,
      medianConditionNumber: this.conditions.count > 0 ? this.conditions.median().value : undefined,
      events: this.events,
      framesPerSecond: (1000 * frames) / (performance.now() - this.started),
    };
  }
}

export function describeSummary(summary: Summary): string {
  const { frames, from, to, meanSinrDb, meanSe, medianConditionNumber: kappa } = summary;
  const events = Object.entries(summary.events).map(([type, count]) => `${count} ${type}`);
  const lines = [
    `${counted(frames, 'frame')}, ${from} to ${to}, of ${dimensions(summary)}, ` +
      `at ${Math.round(summary.framesPerSecond)} frames/s`,
    '',
    ...table([
      ['', ...COMBINERS.map((combiner) => combiner.toUpperCase())],
      [
        'Mean SINR, dB',
        ...COMBINERS.map((combiner) => meanSinrDb[combiner].toFixed(2).replace('Infinity', 'inf')),
      ],
      ['Sum SE, bit/s/Hz', ...COMBINERS.map((combiner) => meanSe[combiner].toFixed(2))],
    ]),
    '',
    `Mean rank ${summary.meanRank.toFixed(2)}, ${summary.meanClusters.toFixed(2)} clusters, ` +
      `outage ${(100 * summary.outage).toFixed(2)}% of the time`,
    ...(kappa === undefined ? [] : [`Median condition number ${kappa.toPrecision(3)}`]),
    ...(events.length > 0 ? [`Events: ${events.join(', ')}`] : []),
  ];
  return `${lines.join('\n')}\n`;
}
