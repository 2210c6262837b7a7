import { checkConsistency } from './consistency.js';
import { DEFAULT_UPA, DEFAULTS } from './defaults.js';
import { isMapping, type Mapping } from './fault.js';
import { LAWS, lowerCase } from './fields.js';
import { ARRAY_KEYS, isUpa, parseScenario } from './schema.js';
import type { Scenario } from './types.js';

/** Fills in the defaults and checks the result. A resolved scenario resolves to itself. */
export function resolveDocument(document: unknown): Scenario {
  const planar = isMapping(document) && isUpa(document.array);
  const scenario = parseScenario(
    overlay(planar ? { ...DEFAULTS, array: DEFAULT_UPA } : DEFAULTS, document),
  );
  checkConsistency(scenario);
  return scenario;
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
export function withValue(document: unknown, path: readonly string[], value: unknown): unknown {
  if (path.length === 0) return value;
  const [key, ...rest] = path;
  const mapping = isMapping(document) ? document : {};
  let ruledOut = LAWS.includes(key) ? LAWS : [];
  if (key === 'type') ruledOut = lowerCase(value) === 'upa' ? ARRAY_KEYS.ula : ARRAY_KEYS.upa;
  return Object.fromEntries([
    ...Object.entries(mapping).filter(([other]) => !ruledOut.includes(other)),
    [key, withValue(own(mapping, key), rest, value)],
  ]);
}
