// What a plot calls the keys of a scenario.
import { own } from './issues.js';
import type { Key } from './key.js';
import { ROOT } from './keys.js';

export interface KeyName {
  readonly name: string;
  readonly unit?: string;
}

/** The parts of a distribution. */
const PARTS: Readonly<Record<string, string>> = {
  uniform: 'uniform range',
  'uniform.0': 'lower limit',
  'uniform.1': 'upper limit',
  normal: 'normal law',
  'normal.mean': 'mean',
  'normal.sigma': 'standard deviation',
  lognormal: 'log-normal law',
  'lognormal.median': 'median',
  'lognormal.sigma': 'σ of its logarithm',
  exponential: 'exponential law',
  'exponential.mean': 'mean',
};

/** A key that has no name stands for itself. */
export function keyName(key: string): KeyName {
  const steps = key.split('.');
  const numbers: string[] = [];
  let found: NonNullable<Key['item']> = ROOT;
  for (; steps.length > 0; steps.shift()) {
    const isItem = /^\d+$/.test(steps[0]);
    const next = isItem ? found.item : (own(found.keys ?? {}, steps[0]) as Key | undefined);
    if (!next) break;
    if (isItem) numbers.push(steps[0]);
    found = next;
  }
  const label = found.label.replaceAll('#', () => numbers.shift()!);
  const [, name, unit] = /^(.*?)(?: \((.*)\))?$/.exec(label)!;
  const rest = steps.join('.');
  if (!rest) return { name, unit };
  const part = /^\d+$/.test(rest) ? `item ${rest}` : PARTS[rest];
  if (!part) return { name: key };
  return { name: `${name}, ${part}`, unit: rest === 'lognormal.sigma' ? undefined : unit };
}
