import { checkConsistency } from './consistency.js';
import { DEFAULT_UPA, DEFAULTS } from './defaults.js';
import { fail, isMapping, type Mapping } from './fault.js';
import { LAWS, lowerCase } from './fields.js';
import { ARRAY_KEYS, isUpa, parseScenario } from './schema.js';
import type { Scenario } from './types.js';

/** Fills in the defaults and checks the result. A resolved scenario resolves to itself. */
export function resolveDocument(document: unknown): Scenario {
  const scenario = parseScenario(overlay(defaultsFor(document), document));
  checkConsistency(scenario);
  return scenario;
}

/** Some defaults follow from what is given. */
function defaultsFor(document: unknown): unknown {
  const countOf = (section: 'users' | 'clusters', key: string): Mapping => {
    const listed = valueAt(document, [section, key]);
    const count = Array.isArray(listed) ? listed.length : 0;
    return count > 0 ? { ...DEFAULTS[section], count } : DEFAULTS[section];
  };
  return {
    ...DEFAULTS,
    array: isUpa(valueAt(document, ['array'])) ? DEFAULT_UPA : DEFAULTS.array,
    users: countOf('users', 'sees'),
    clusters: countOf('clusters', 'list'),
  };
}

export function valueAt(document: unknown, path: readonly string[]): unknown {
  return path.reduce(
    (value, key) => (typeof value === 'object' && value ? own(value as Mapping, key) : undefined),
    document,
  );
}

function lawOf(mapping: Mapping): string | undefined {
  return LAWS.find((law) => law in mapping);
}

function overlay(base: unknown, patch: unknown): unknown {
  if (patch === undefined) return base;
  if (!isMapping(base)) return patch;
  // A section whose keys are all commented out reads as null.
  if (patch === null) return lawOf(base) ? patch : base;
  if (!isMapping(patch) || lawOf(base) !== lawOf(patch)) return patch;
  const keys = new Set([...Object.keys(base), ...Object.keys(patch)]);
  return Object.fromEntries(
    [...keys].map((key) => [key, overlay(own(base, key), own(patch, key))]),
  );
}

function own(mapping: Mapping, key: string): unknown {
  return Object.hasOwn(mapping, key) ? mapping[key] : undefined;
}

/** A copy of `document` with one key replaced, less whatever that key rules out. */
export function withValue(
  document: unknown,
  path: readonly string[],
  value: unknown,
  depth = 0,
): unknown {
  if (depth === path.length) return value;
  const key = path[depth];
  if (/^\d+$/.test(key)) {
    const items: unknown[] = Array.isArray(document) ? document : [];
    const name = path.slice(0, depth).join('.');
    if (Number(key) >= items.length)
      fail(path, `there is no item ${key}: the scenario's ${name} lists ${items.length}`);
    return items.with(Number(key), withValue(items[Number(key)], path, value, depth + 1));
  }
  const mapping = isMapping(document) ? document : {};
  let ruledOut = LAWS.includes(key) ? LAWS : [];
  if (key === 'type') ruledOut = lowerCase(value) === 'upa' ? ARRAY_KEYS.ula : ARRAY_KEYS.upa;
  return Object.fromEntries([
    ...Object.entries(mapping).filter(([other]) => !ruledOut.includes(other)),
    [key, withValue(own(mapping, key), path, value, depth + 1)],
  ]);
}
