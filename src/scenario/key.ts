// What a scenario's key is, and what follows from a table of keys. The table itself is keys.ts.
import type { z } from 'zod';
import { distributionOf, mapping } from './fields.js';
import { isMapping, own } from './issues.js';

export interface Key<T = unknown, Optional extends boolean = boolean> {
  /** What a plot calls it, with any unit in brackets. A # stands for the number of an item in a list. */
  readonly label: string;
  /** Checks a value. */
  readonly field: z.ZodType<T>;
  readonly default?: unknown;
  /** The type `Scenario` may lack it. */
  readonly optional: Optional;
  /** `off` takes it away again. For a section, `on` gives its defaults. */
  readonly switchable?: boolean;
  /** A section's keys. */
  readonly keys?: Keys;
  /** For a section whose keys depend on its value. */
  readonly keysFor?: (value: unknown) => Keys;
  /** A list's item. */
  readonly item?: Pick<Key, 'label' | 'keys' | 'item'>;
}

export type Keys = Readonly<Record<string, Key>>;

type ValueOf<K> = K extends Key<infer T> ? T : never;

/** The resolved values of a table of keys. */
export type Values<S> = {
  readonly [N in keyof S as S[N] extends Key<unknown, false> ? N : never]: ValueOf<S[N]>;
} & {
  readonly [N in keyof S as S[N] extends Key<unknown, false> ? never : N]?: ValueOf<S[N]>;
} extends infer Both
  ? { [N in keyof Both]: Both[N] }
  : never;

/** Without a default, it must be given wherever its section is. */
export function key<T>(label: string, field: z.ZodType<T>, usual?: NoInfer<T>): Key<T, false> {
  return { label, field, default: usual, optional: false };
}

/**
 * For a key that may be absent, and for any that is new. With a default, a resolved scenario always
 * has it, while the checkpoints and programs that were written without it stay valid.
 */
export function optional<T>(label: string, field: z.ZodType<T>, usual?: NoInfer<T>): Key<T, true> {
  return { label, field, default: usual, optional: true };
}

export function fieldOf(keys: Keys): z.ZodType {
  const fields = Object.entries(keys).map(([name, { field, optional }]) => [
    name,
    optional ? field.optional() : field,
  ]);
  return mapping(Object.fromEntries(fields) as z.ZodRawShape);
}

/** `finish` fills in the values that follow from others in the section. */
export function section<S extends Keys, T = Values<S>>(
  label: string,
  keys: S,
  finish?: (given: Values<S>) => T,
): Key<T, false> {
  const field = fieldOf(keys) as z.ZodType<Values<S>>;
  return { ...key(label, (finish ? field.transform(finish) : field) as z.ZodType<T>), keys };
}

/** It is absent unless a scenario has it. */
export function absent<T>(each: Key<T>): Key<T, true> {
  return { ...each, optional: true };
}

export function switchable<T>(each: Key<T>): Key<T, true> {
  return { ...absent(each), switchable: true };
}

/** Labels the items of a list, and then the items of those. */
export function withItems<K extends Pick<Key, 'label'>>(list: K, ...labels: string[]): K {
  const [label, ...rest] = labels;
  return label === undefined ? list : { ...list, item: withItems({ label }, ...rest) };
}

/** Every key below `root` that is not within a list, by its dotted name. */
export function flattened(root: Key, path: readonly string[] = []): [string, Key][] {
  return Object.entries(root.keys ?? {}).flatMap(([name, each]) => [
    [[...path, name].join('.'), each],
    ...flattened(each, [...path, name]),
  ]);
}

/** `value` with the defaults that it lacks. `instead` has other defaults, by dotted key. */
export function withDefaults(
  each: Key,
  value: unknown,
  instead: Readonly<Record<string, unknown>> = {},
  path: readonly string[] = [],
): unknown {
  const keys = each.keysFor?.(value) ?? each.keys;
  if (!keys) return completed(value, instead[path.join('.')] ?? each.default);
  // A section whose keys are all commented out reads as null.
  const given = value ?? (each.optional ? value : {});
  if (!isMapping(given)) return given;
  const filled = Object.entries(keys).map(([name, part]) => [
    name,
    withDefaults(part, own(given, name), instead, [...path, name]),
  ]);
  return { ...given, ...Object.fromEntries(filled.filter(([, part]) => part !== undefined)) };
}

/** A distribution of the default's kind takes from it any parameter that it lacks. */
function completed(value: unknown, usual: unknown): unknown {
  if (value === undefined) return usual;
  const kind = isMapping(usual) && isMapping(value) && distributionOf(usual);
  if (!kind || !isMapping(usual[kind]) || !isMapping(value[kind])) return value;
  return { ...value, [kind]: { ...usual[kind], ...value[kind] } };
}
