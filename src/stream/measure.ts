import { map, type OperatorFunction } from 'rxjs';
import { computeMetrics } from '../receiver/metrics.js';
import type { Channel, MeasureOptions, Metrics } from '../receiver/types.js';

/** Adds SINR, SE and rank to each channel, wherever it came from. */
export function measure<T extends Channel>(
  options: MeasureOptions = {},
): OperatorFunction<T, T & Metrics> {
  return map((channel) => Object.assign({}, channel, computeMetrics(channel, options)));
}
