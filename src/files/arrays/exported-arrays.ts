// The named arrays that an export holds. docs/reference/files.md lists them for users.
import { placesOf } from '../../scenario/derived.js';
import { type Metric, metricsOf } from '../../stream/metrics.js';
import type { ExportContents } from '../types.js';
import type { Constant, Series } from './array-spec.js';
import { pathSeries } from './path-arrays.js';

/** A narrowband export has no subcarrier axis. */
function leadingAxes({ frames, info: { subcarriers } }: ExportContents): number[] {
  return subcarriers > 1 ? [frames, subcarriers] : [frames];
}

export function channelSeries(contents: ExportContents): Series {
  const shape = [...leadingAxes(contents), contents.info.antennas, contents.info.users];
  return { name: 'H', element: 'complex64', shape, slice: ({ H }) => H };
}

export function allSeries(contents: ExportContents): Series[] {
  const { info, frames } = contents;
  const seriesOf = ({ name, perUser, count, of }: Metric): Series => ({
    name,
    element: count ? 'int64' : 'float64',
    shape: perUser ? [...leadingAxes(contents), info.users] : [frames],
    slice: (frame) => (count ? BigInt64Array.from(of(frame), BigInt) : new Float64Array(of(frame))),
  });
  const perUser = (
    name: string,
    key: 'userPositions' | 'userGains',
    ...rest: number[]
  ): Series => ({
    name,
    element: 'float64',
    shape: [frames, info.users, ...rest],
    slice: (frame) => frame[key]!,
  });
  const estimate: Series = {
    ...channelSeries(contents),
    name: 'H_est',
    slice: (frame) => frame.estimate!,
  };
  const meanPower: Series = {
    name: 'mean_power',
    element: 'float32',
    shape: [frames, info.antennas, info.users],
    slice: (frame) => frame.meanPower!,
  };
  return [
    channelSeries(contents),
    ...(info.estimated ? [estimate] : []),
    ...metricsOf(contents).map(seriesOf),
    seriesOf({ name: 'index', count: true, of: ({ index }) => [index] }),
    seriesOf({ name: 'time', of: ({ time }) => [time] }),
    ...(info.scenario && placesOf(info.scenario)
      ? [perUser('user_positions', 'userPositions', 3)]
      : []),
    ...(info.unequalUsers ? [perUser('user_gains', 'userGains')] : []),
    ...pathSeries(contents),
    ...(contents.truth ? [meanPower] : []),
  ];
}

export function allConstants({ info }: ExportContents): Constant[] {
  const { noiseVariance, positions, referencePower } = info;
  const scalar = (name: string, value: number): Constant => ({
    name,
    element: 'float64',
    shape: [],
    values: Float64Array.of(value),
  });
  return [
    scalar('noise_variance', noiseVariance),
    ...(referencePower === undefined ? [] : [scalar('reference_power', referencePower)]),
    { name: 'positions', element: 'float64', shape: [positions.length / 3, 3], values: positions },
  ];
}

/** The text stored under `scenario`: `null` for a channel from elsewhere. It is all ASCII. */
export function scenarioText({ info }: ExportContents): string {
  return JSON.stringify(info.scenario ?? null);
}
