// How a setting, or a file that extends another, changes a scenario's document.
import { distributionOf, DISTRIBUTIONS, lowerCase } from './fields.js';
import { fail, isMapping, type Mapping, own, valueAt } from './issues.js';
import { ARRAY_KEYS, isUpa } from './keys.js';

/** A mapping that is merged key by key. `{}` is not one, since it stands for a section's defaults. */
export function isSection(value: unknown): value is Mapping {
  return isMapping(value) && Object.keys(value).length > 0 && !distributionOf(value);
}

/** A section is merged key by key. All else is replaced whole, and so is an array of another type. */
export function merged(base: unknown, patch: unknown): unknown {
  if (patch === undefined) return base;
  if (!isSection(base) || !isSection(patch)) return patch;
  if ('type' in patch && isUpa(patch) !== isUpa(base)) return patch;
  const changes = Object.entries(patch).map(([key, value]) => [key, merged(own(base, key), value)]);
  return { ...base, ...Object.fromEntries(changes) };
}

export function withSetting(document: unknown, key: string, value: unknown): unknown {
  const path = key.split('.', 16);
  return withValue(document, path, merged(valueAt(document, path), value));
}

/** The dotted keys to which `value` gives a value, if it stands at `path`. */
export function keysIn(value: unknown, path: readonly string[] = []): string[] {
  if (value === undefined) return [];
  if (!isSection(value) || path.length === 16) return [path.join('.')];
  return Object.entries(value).flatMap(([key, part]) => keysIn(part, [...path, key]));
}

/** Whether a dotted key is `outer`, or a part of it. */
export function isWithin(key: string, outer: string): boolean {
  return `${key}.`.startsWith(`${outer}.`);
}

/** A copy of `document` with one key replaced or removed, less whatever that key rules out. */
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
  let ruledOut = DISTRIBUTIONS.includes(key) ? DISTRIBUTIONS : [];
  if (key === 'type') ruledOut = lowerCase(value) === 'upa' ? ARRAY_KEYS.ula : ARRAY_KEYS.upa;
  const changed = { ...mapping, [key]: withValue(own(mapping, key), path, value, depth + 1) };
  return Object.fromEntries(
    Object.entries(changed).filter(
      ([other, kept]) => kept !== undefined && (other === key || !ruledOut.includes(other)),
    ),
  );
}
