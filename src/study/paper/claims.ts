// The paper's statements as ranges, and their judgement.
import { type Estimate, inDecibels, mapped, ratioOf } from '../../statistics.js';

export type Verdict = 'holds' | 'does not hold' | 'undecided';

/** Each check is a function, so that the trials it rests on can be told from those of the others. */
export interface Claim<Found = () => Estimate> {
  /** In our words. */
  readonly says: string;
  /** What is measured to test it. */
  readonly quantity: string;
  readonly unit: '' | ' dB' | '%';
  /** The values that would bear it out: the paper's own numbers, or our reading of its words. */
  readonly range: readonly [low: number, high: number];
  readonly checks: readonly (readonly [label: string, found: Found])[];
}

export type MeasuredClaim = Claim<Estimate>;

export function measured(claim: Claim): MeasuredClaim {
  return { ...claim, checks: claim.checks.map(([label, find]) => [label, find()]) };
}

/** Our readings of "the same", in dB; and of "similar" and "much larger" for a condition number. */
export const SAME_DB = [-0.5, 0.5] as const;
export const SIMILAR = [1 / 3, 3] as const;
export const MUCH_LARGER = [3, Infinity] as const;
export const LARGER = [1, Infinity] as const;
export const SMALLER = [-Infinity, 1] as const;

export function gainDb(a: Estimate, b: Estimate): Estimate {
  return inDecibels(ratioOf(a, b));
}

export function gainPercent(a: Estimate, b: Estimate): Estimate {
  return mapped(ratioOf(a, b), (ratio) => 100 * (ratio - 1));
}

/** It holds if the whole interval is within the range, and does not if none of it is. */
export function judge({ low, high }: Estimate, [least, most]: Claim['range']): Verdict {
  if (low >= least && high <= most) return 'holds';
  return high < least || low > most ? 'does not hold' : 'undecided';
}

export function verdictOn({ checks, range }: MeasuredClaim): Verdict {
  const verdicts = checks.map(([, found]) => judge(found, range));
  if (verdicts.includes('does not hold')) return 'does not hold';
  return verdicts.includes('undecided') ? 'undecided' : 'holds';
}
