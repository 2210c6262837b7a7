import { InputError } from '../errors.js';

export type KeyPath = readonly (string | number)[];

/** What is wrong with a scenario, and at which key. */
export interface ScenarioIssue {
  readonly path: KeyPath;
  readonly message: string;
}

/** Thrown while a scenario is checked; whoever knows its origin puts the file and line in front. */
export class ScenarioError extends InputError {
  constructor(readonly issues: readonly ScenarioIssue[]) {
    super(issues.map((issue) => issue.message).join('\n'));
  }
}

export function fail(path: KeyPath, message: string): never {
  throw new ScenarioError([{ path, message }]);
}

/** Fails with a sentence that starts with the key. */
export function failAt(path: KeyPath, problem: string): never {
  return fail(path, `${path.join('.')} ${problem}`);
}

/** A user's value as it may safely appear in a message. */
export function quoted(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isMapping(value)) return 'a mapping';
  if (value === null || value === undefined) return 'empty';
  const text = typeof value === 'string' ? JSON.stringify(value) : String(value);
  return text.length > 80 ? `${text.slice(0, 77)}...` : text;
}

export type Mapping = Record<string, unknown>;

export function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function valueAt(document: unknown, path: readonly string[]): unknown {
  return path.reduce(
    (value, key) => (typeof value === 'object' && value ? own(value as Mapping, key) : undefined),
    document,
  );
}

export function own(mapping: Mapping, key: string): unknown {
  return Object.hasOwn(mapping, key) ? mapping[key] : undefined;
}
