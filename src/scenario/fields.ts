// Building blocks of the schema. Each message continues a sentence that starts with the key.
import * as z from 'zod';
import { isMapping, type Mapping, quoted } from './issues.js';
import { LIMITS } from './limits.js';

/** A constant, or a distribution to draw from. A lognormal's sigma is in natural logarithms. */
export type Distribution =
  | number
  | { readonly uniform: readonly [low: number, high: number] }
  | { readonly normal: { readonly mean: number; readonly sigma: number } }
  | { readonly lognormal: { readonly median: number; readonly sigma: number } }
  | { readonly exponential: { readonly mean: number } };

/** A distribution to draw from for each user, or a list with a number for each. */
export type PerUser = Distribution | readonly number[];

/** For a field that zod cannot describe itself: its JSON Schema, or the fields that it chooses among. */
export const forms = new WeakMap<object, object | z.ZodType[]>();

function described<T>(field: z.ZodType<T>, form: object | z.ZodType[]): z.ZodType<T> {
  forms.set(field, form);
  return field;
}

/** Zod would compile each mapping, which takes longer than checking one scenario. */
export const UNCOMPILED = { jitless: true };

const NUMERAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A number that was given as text becomes a number; anything else stays as it is. */
export function unquote(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const text = value.trim().replace(/^\u2212/, '-');
  return NUMERAL.test(text) ? Number(text) : value;
}

function mismatch(expected: string, found: unknown): string {
  if (found === undefined) return `is missing; it must be ${expected}`;
  const hint =
    typeof found === 'string' && /^[-+]?[\d.]+,[\d,.]+(e[-+]?\d+)?$/i.test(found.trim())
      ? '; write decimals with a point, and no thousands separator'
      : '';
  return `must be ${expected}, not ${quoted(found)}${hint}`;
}

function checked(expected: string, accept: (value: number) => boolean): z.ZodType<number> {
  return z.preprocess(
    unquote,
    z.custom<number>((value) => typeof value === 'number' && accept(value), {
      error: ({ input }) => mismatch(expected, input),
    }),
  );
}

function bound(value: number): string {
  return Math.abs(value) >= 1e6 && value % 1e6 === 0 ? value.toExponential() : String(value);
}

export function real(minimum: number, maximum: number): z.ZodType<number> {
  const field = checked(
    `a number from ${bound(minimum)} to ${bound(maximum)}`,
    (x) => x >= minimum && x <= maximum,
  );
  return described(field, { type: 'number', minimum, maximum });
}

export function whole(minimum: number, maximum: number): z.ZodType<number> {
  const field = checked(
    `a whole number from ${bound(minimum)} to ${bound(maximum)}`,
    (x) => Number.isInteger(x) && x >= minimum && x <= maximum,
  );
  return described(field, { type: 'integer', minimum, maximum });
}

export function lowerCase(value: unknown): unknown {
  return typeof value === 'string' ? value.trim().toLowerCase() : value;
}

function oneOf<T extends string>(names: T[], expected: string): z.ZodType<T> {
  const field = z.preprocess(
    lowerCase,
    z.enum(names, { error: ({ input }) => mismatch(expected, input) }),
  );
  return described(field, { enum: names });
}

/** One of a few names, in any letter case. */
export function named<const T extends string>(...names: T[]): z.ZodType<T> {
  return oneOf(names, names.join(' or '));
}

/** Any name, in any letter case. */
export function name(): z.ZodType<string> {
  const word = z.string({ error: ({ input }) => mismatch('a name', input) });
  return described(z.preprocess(lowerCase, word), { type: 'string' });
}

/** A mapping with just these keys. An unknown key's issue carries the known ones as its message. */
export function mapping<T extends z.ZodRawShape>(shape: T): z.ZodObject<T, z.core.$strict> {
  const keys = Object.keys(shape).join(', ');
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys' ? keys : mismatch(`a mapping of ${keys}`, issue.input),
  });
}

export function list<T>(item: z.ZodType<T>, fewest: number, most: number): z.ZodType<readonly T[]> {
  const fits = (value: unknown): boolean =>
    Array.isArray(value) && value.length >= fewest && value.length <= most;
  const wrong = z.never({
    error: ({ input }) => mismatch(`a list of ${fewest} to ${most}`, input),
  });
  const items = z.array(item).min(fewest).max(most);
  return byForm<T[]>([items], (value) => (fits(value) ? items : wrong));
}

/** Like a union, but the value's form picks the one schema whose complaints are reported. */
export function byForm<T>(
  choices: z.ZodType[],
  pick: (value: unknown) => z.ZodType<T>,
): z.ZodType<T> {
  const field = z.unknown().transform((value, context) => {
    const result = pick(value).safeParse(value, UNCOMPILED);
    context.issues.push(...((result.error?.issues ?? []) as z.core.$ZodRawIssue[]));
    return result.data as T;
  });
  return described(field, choices);
}

/** One of a few names, or else a value of `other`. */
export function namedOr<const N extends string, T>(
  names: N[],
  other: z.ZodType<T>,
): z.ZodType<N | T> {
  const isWord = (value: unknown): boolean => typeof value === 'string' && /^\s*[a-z]/i.test(value);
  const word = oneOf(names, `${names.join(', ')} or a number`);
  return byForm<N | T>([word, other], (value) => (isWord(value) ? word : other));
}

export function interval(
  low: number,
  high: number,
): z.ZodType<readonly [low: number, high: number]> {
  const value = real(low, high);
  return z
    .tuple([value, value], { error: ({ input }) => mismatch('[low, high]', input) })
    .refine(([from, to]) => !(from > to), 'must be [low, high], with the lower one first');
}

export const DISTRIBUTIONS = ['uniform', 'normal', 'lognormal', 'exponential'];

export function distributionOf(mapping: Mapping): string | undefined {
  return DISTRIBUTIONS.find((kind) => kind in mapping);
}

/** A constant or a distribution, whose location parameters lie from `low` to `high`. */
export function distribution(low: number, high: number): z.ZodType<Distribution> {
  const value = real(low, high);
  const positive = real(Math.max(low, 0), high);
  const kinds = mapping({
    uniform: interval(low, high).optional(),
    normal: mapping({ mean: value, sigma: real(0, high) }).optional(),
    lognormal: mapping({ median: positive, sigma: real(0, 10) }).optional(),
    exponential: mapping({ mean: positive }).optional(),
  }).refine((given) => Object.keys(given).length === 1, {
    error: `must be a number or exactly one of ${DISTRIBUTIONS.join(', ')}`,
    when: ({ issues }) => issues.length === 0,
  }) as z.ZodType<Distribution>;
  const range = z.never({
    error:
      'must be a number or a distribution, not a list; for a range write {uniform: [low, high]}',
  });
  return byForm([value, kinds], (input) =>
    isMapping(input) ? kinds : Array.isArray(input) ? range : value,
  );
}

export function perUser(low: number, high: number): z.ZodType<PerUser> {
  const [listed, drawn] = [list(real(low, high), 1, LIMITS.users), distribution(low, high)];
  return byForm<PerUser>([listed, drawn], (value) => (Array.isArray(value) ? listed : drawn));
}

/** Tells editors that a file's name may stand for the value. */
export function orFileName<T>(field: z.ZodType<T>): z.ZodType<T> {
  return byForm([field, z.string()], () => field);
}
