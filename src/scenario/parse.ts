import * as z from 'zod';
import { UNCOMPILED } from './fields.js';
import { quoted, ScenarioError, type ScenarioIssue } from './issues.js';
import { ARRAY_KEYS, PLACES, rootFor } from './keys.js';
import { closest } from './suggest.js';
import type { Scenario } from './types.js';

/** Checks each key of a document that already has the defaults merged in. */
export function parseScenario(document: unknown): Scenario {
  const result = rootFor(document).field.safeParse(document, UNCOMPILED);
  if (result.success) return result.data as Scenario;
  throw new ScenarioError(result.error.issues.flatMap(issuesOf));
}

function issuesOf(issue: z.core.$ZodIssue): ScenarioIssue[] {
  const path = issue.path as (string | number)[];
  if (issue.code !== 'unrecognized_keys') {
    return [{ path, message: `${path.join('.') || 'a scenario'} ${issue.message}` }];
  }
  const known = issue.message.split(', ');
  const dotted = (key: string): string => quoted([...path, key].join('.'));
  const advice = (key: string): string => {
    const owner = Object.entries(ARRAY_KEYS).find(([, keys]) => keys.includes(key));
    if (path[0] === 'array' && owner) return `it needs array.type: ${owner[0]}`;
    if (path.join() === 'lineOfSight' && Object.hasOwn(PLACES, key))
      return `with a site, it is called "site.${key}"`;
    if (key === 'extends')
      return 'it can stand only at the top of a scenario, and not in a setting';
    if (/^\d+$/.test(key)) return 'write decimals with a point, not a comma';
    if (key.includes('.')) return 'nest the keys instead of joining them with dots';
    const guess = closest(key, known);
    return guess ? `did you mean ${dotted(guess)}?` : `the keys here are ${issue.message}`;
  };
  return issue.keys.map((key) => ({
    path: [...path, key],
    message: `unknown key ${dotted(key)}; ${advice(key)}`,
  }));
}
