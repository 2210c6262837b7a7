import { type Path, UNKNOWN_CLUSTER } from '../models/paths.js';
import { computeMetrics } from '../receiver/metrics.js';
import { storedScenario } from '../scenario/load.js';
import { frameStream } from '../stream/frame-stream.js';
import { type LiveOptions, liveSource } from '../stream/live-source.js';
import { metricsOf } from '../stream/metrics.js';
import type { Frame } from '../stream/types.js';
import { bytesOf } from '../wire/bytes.js';
import type { StoredSource } from './types.js';

/** A later release may round differently: by this share of the largest entry, and 0.01 dB. */
const CHANNEL_TOLERANCE = 1e-5;
const SINR_TOLERANCE = 2.3e-3;
/** And by this share of a time, an angle or a link's weight. */
const EVENT_TOLERANCE = 1e-9;

export interface Comparison {
  readonly frames: number;
  /** Frames whose H has the very same bytes. */
  readonly identical: number;
  readonly different: number;
  readonly firstDifference?: string;
}

/** Makes each stored frame again from the scenario, and compares them. */
export async function regenerate(
  source: StoredSource,
  options: LiveOptions,
  onFrame: (done: number) => void,
): Promise<Comparison> {
  const live = liveSource(storedScenario(source.info.scenario!), {
    ...options,
    paths: source.paths,
  });
  const result = {
    frames: 0,
    identical: 0,
    different: 0,
    firstDifference: undefined as string | undefined,
  };
  for (const { first, end } of source.ranges.merged()) {
    const play = { from: first, frames: end - first };
    const stored = frameStream(source, play)[Symbol.asyncIterator]();
    try {
      for await (const fresh of frameStream(live, play)) {
        const frame = (await stored.next()).value as Frame;
        const identical = Buffer.compare(bytesOf(frame.H), bytesOf(fresh.H)) === 0;
        const difference = differenceOf(frame, fresh, identical, source.info.evolving);
        if (identical) result.identical++;
        if (difference) result.different++;
        if (difference) result.firstDifference ??= `${difference} of frame ${frame.index}`;
        onFrame(++result.frames);
      }
    } finally {
      await stored.return?.();
    }
  }
  return result;
}

function differenceOf(
  stored: Frame,
  fresh: Frame,
  identical: boolean,
  withEvents: boolean,
): string | undefined {
  const allowed =
    identical && !stored.paths
      ? 0
      : CHANNEL_TOLERANCE * fresh.H.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const close = (a: Float32Array, b: Float32Array): boolean =>
    a.length === b.length && a.every((value, i) => Math.abs(value - b[i]) <= allowed);
  if (!identical && !close(stored.H, fresh.H)) return 'H';
  // Paths that were taken from the columns of an H say nothing more than it does.
  if (stored.paths && stored.paths[0]?.clusterId !== UNKNOWN_CLUSTER) {
    const same = ({ gains, ...rest }: Path, i: number): boolean => {
      const { gains: freshGains, ...freshRest } = fresh.paths![i];
      return alike(rest, freshRest) && close(gains, freshGains);
    };
    if (stored.paths.length !== fresh.paths!.length || !stored.paths.every(same))
      return 'the paths';
  }
  // An ill-conditioned H magnifies its own rounding, so the stored metrics are checked against the stored H.
  const wanted = identical ? fresh : { ...fresh, ...computeMetrics({ ...fresh, H: stored.H }) };
  const agrees = (a: number, b: number): boolean => Math.abs(a - b) <= SINR_TOLERANCE * b + 1e-10;
  for (const { name, verified, of } of metricsOf({})) {
    const values = of(wanted);
    if (verified && !Array.from(of(stored)).every((value, i) => agrees(value, values[i])))
      return name;
  }
  return withEvents && !alike(stored.events, fresh.events) ? 'the events' : undefined;
}

/** Deep equality of plain data, but for rounding. Ids and counts must be equal. */
export function alike(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a === 'number' && typeof b === 'number')
    return (
      !(Number.isInteger(a) && Number.isInteger(b)) &&
      Math.abs(a - b) <= EVENT_TOLERANCE * Math.min(Math.abs(a), Math.abs(b))
    );
  if (!a || !b || typeof a !== 'object' || typeof b !== 'object') return false;
  return Object.keys({ ...a, ...b }).every((key) => alike(a[key as never], b[key as never]));
}
