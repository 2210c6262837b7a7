// The named arrays that an export holds. docs/reference/files.md lists them for users.
import { COMBINERS } from '../../receiver/types.js';
import { placesOf } from '../../scenario/derived.js';
import type { Frame } from '../../stream/types.js';
import type { ExportContents, ExportedFrame } from '../types.js';
import { pathSeries } from './path-arrays.js';

export type Element = 'complex64' | 'float32' | 'float64' | 'int64';

const ELEMENT_BYTES: Record<Element, number> = { complex64: 8, float32: 4, float64: 8, int64: 8 };

export type Values = Float32Array | Float64Array | BigInt64Array;

export interface ArraySpec {
  readonly name: string;
  readonly element: Element;
  /** The last axis is the fastest. */
  readonly shape: readonly number[];
}

/** An array whose first axis is the frame. */
export interface Series extends ArraySpec {
  slice(frame: ExportedFrame): Values;
}

export interface Constant extends ArraySpec {
  readonly values: Values;
}

export function byteSize({ element, shape }: ArraySpec): number {
  return shape.reduce((bytes, length) => bytes * length, ELEMENT_BYTES[element]);
}

/** A narrowband export has no subcarrier axis. */
function leadingAxes({ frames, info: { subcarriers } }: ExportContents): number[] {
  return subcarriers > 1 ? [frames, subcarriers] : [frames];
}

export function channelSeries(contents: ExportContents): Series {
  const shape = [...leadingAxes(contents), contents.info.antennas, contents.info.users];
  return { name: 'H', element: 'complex64', shape, slice: ({ H }) => H };
}

export function allSeries(contents: ExportContents): Series[] {
  const { info, frames, condition } = contents;
  const real = (name: string, read: (frame: Frame) => number): Series => ({
    name,
    element: 'float64',
    shape: [frames],
    slice: (frame) => Float64Array.of(read(frame)),
  });
  const whole = (name: 'index' | 'clusters' | 'rank'): Series => ({
    name,
    element: 'int64',
    shape: [frames],
    slice: (frame) => BigInt64Array.of(BigInt(frame[name])),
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
    ...COMBINERS.map((combiner): Series => ({
      name: `sinr_${combiner}`,
      element: 'float64',
      shape: [...leadingAxes(contents), info.users],
      slice: ({ sinr }) => sinr[combiner],
    })),
    ...COMBINERS.map((combiner) => real(`se_${combiner}`, ({ se }) => se[combiner])),
    whole('index'),
    real('time', ({ time }) => time),
    whole('clusters'),
    whole('rank'),
    ...(info.scenario && placesOf(info.scenario)
      ? [perUser('user_positions', 'userPositions', 3)]
      : []),
    ...(info.unequalUsers ? [perUser('user_gains', 'userGains')] : []),
    ...(condition ? [real('condition_number', ({ conditionNumber }) => conditionNumber!)] : []),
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
