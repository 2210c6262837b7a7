// What the user of a scenario is told before it runs.
import { isDeepStrictEqual } from 'node:util';
import { coverageWarning } from './coverage.js';
import { aliasWarning } from './doppler.js';
import type { Use } from './effects.js';
import { valueAt } from './issues.js';
import { ALL_KEYS, DEFAULTS, ROOT } from './keys.js';
import { isWithin } from './merge.js';
import { PRESETS } from './presets.js';
import type { Scenario } from './types.js';

/**
 * Of the keys that a document states, those whose values say something. A default says nothing. Nor
 * does a preset's value in a document with every key, such as "xlchan scenario" prints.
 */
export function chosenIn(
  document: unknown,
  stated: readonly string[],
  scenario: Scenario,
): string[] {
  const printed = Object.entries(ROOT.keys!).every(
    ([key, { optional }]) => optional || valueAt(document, [key]) !== undefined,
  );
  const presets = printed ? [...PRESETS.values()].map(({ input }) => input) : [];
  return stated.filter((key) => {
    // The users' scatterers take the rates of the clusters' by default.
    const paths = [key, key.replace('.userScatterers.', '.scatterers.')].map((each) =>
      each.split('.'),
    );
    const value = valueAt(scenario, paths[0]);
    if (isDeepStrictEqual(ALL_KEYS.get(key)?.default, value)) return false;
    return ![DEFAULTS, ...presets].some((usual) =>
      paths.some((path) => isDeepStrictEqual(valueAt(usual, path), value)),
    );
  });
}

/** A line for each reason why chosen keys are among the `idle` ones. */
export function idleWarnings(
  idle: ReadonlyMap<string, string>,
  chosen: readonly string[],
): string[] {
  const byReason = new Map<string, Set<string>>();
  for (const key of chosen) {
    const found = [...idle].find(([outer]) => isWithin(key, outer) || isInList(outer, key));
    if (!found) continue;
    const [name, reason] = found;
    byReason.set(reason, (byReason.get(reason) ?? new Set<string>()).add(name));
  }
  return [...byReason].map(
    ([reason, keys]) =>
      `${[...keys].join(', ').replace(/, (?!.*, )/, ' and ')} ${keys.size > 1 ? 'have' : 'has'} no effect, since ${reason}`,
  );
}

/** A list is chosen whole, and with it each of its items' keys. */
function isInList(key: string, list: string): boolean {
  return isWithin(key, list) && /^\.\d/.test(key.slice(list.length));
}

/** What the user's own values make doubtful. A waveform has a stricter limit on the step, and warns of that itself. */
export function useWarnings(scenario: Scenario, use: Use): string[] {
  const sampled = use === 'any' || use === 'frames';
  return [coverageWarning(scenario), sampled ? aliasWarning(scenario) : undefined].filter(
    (line) => line !== undefined,
  );
}
