// Whether the captures of a recording make one signal.
import * as z from 'zod';
import { quoted } from '../../scenario/issues.js';

/** These keys matter only if there are several captures, so they are checked only then. */
export type Capture = Readonly<Record<string, unknown>>;

const INDEX = z.union([z.int(), z.string().regex(/^\d{1,20}$/)]).transform((n) => BigInt(n));
const TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)?$/i;

/** Times without this many decimals could hide a long gap, so they get no more slack. */
const LEAST_DECIMALS = 3;

const PLACE = z.object({
  'core:sample_start': INDEX,
  'core:global_index': INDEX.optional(),
  'core:frequency': z.number().optional(),
  'core:datetime': z
    .string()
    .transform((text) => {
      const [, date, time, decimals = '', zone = 'Z'] = TIME.exec(text) ?? [];
      const seconds = Date.parse(`${date}T${time}${zone}`) / 1000;
      return { seconds, fraction: Number(`0.${decimals}`), decimals: decimals.length };
    })
    .refine(({ seconds }) => Number.isFinite(seconds))
    .optional(),
});
type Place = z.infer<typeof PLACE>;

const EXPECTED: Record<string, string> = {
  'core:frequency': 'a number',
  'core:datetime': 'a time such as 2025-01-31T12:00:00.5Z',
};

/** Says where the first capture is that does not go on from those before it, or that might not. */
export function firstBreak(captures: readonly Capture[], sampleRate?: number): string | undefined {
  if (captures.length < 2) return undefined;
  let [previous, tuned, timed]: (Place | undefined)[] = [];
  for (const [i, capture] of captures.entries()) {
    const { data: place, error } = PLACE.safeParse(capture);
    if (!place) {
      const key = String(error.issues[0].path[0]);
      return `${key} of capture ${i} is ${quoted(capture[key])}, and must be ${EXPECTED[key] ?? 'a whole number'}`;
    }
    const change =
      (tuned && retuning(tuned, place)) ??
      (previous && lostSamples(previous, place)) ??
      (timed && sampleRate ? lostTime(timed, place, sampleRate) : undefined);
    if (change) return `${change} at sample ${place['core:sample_start']}, in capture ${i}`;
    previous = place;
    if (place['core:frequency'] !== undefined) tuned = place;
    if (place['core:datetime']) timed = place;
  }
  return undefined;
}

function retuning(before: Place, after: Place): string | undefined {
  const [from, to = from] = [before['core:frequency'], after['core:frequency']];
  return from === to ? undefined : `core:frequency changes from ${from} Hz to ${to} Hz`;
}

function lostSamples(before: Place, after: Place): string | undefined {
  const lost = ({
    'core:sample_start': start,
    'core:global_index': index = start,
  }: Place): bigint => index - start;
  const size = lost(after) - lost(before);
  if (size === 0n) return undefined;
  return `core:global_index jumps ${size > 0n ? `ahead by ${size}` : `back by ${-size}`}`;
}

function lostTime(before: Place, after: Place, sampleRate: number): string | undefined {
  const [from, to] = [before['core:datetime'], after['core:datetime']];
  if (!from || !to) return undefined;
  const samples = Number(after['core:sample_start'] - before['core:sample_start']);
  const jump = to.seconds - from.seconds + (to.fraction - from.fraction) - samples / sampleRate;
  const lastDigit = Number(`1e-${Math.max(from.decimals, to.decimals, LEAST_DECIMALS)}`);
  if (Math.abs(jump) < Math.max(lastDigit, 0.5 / sampleRate)) return undefined;
  return `core:datetime jumps ${jump > 0 ? 'ahead' : 'back'} by ${Number(Math.abs(jump).toPrecision(6))} s`;
}
