import { InputError } from '../errors.js';

export type Path = readonly (string | number)[];

/** What is wrong with a scenario, and at which key. */
export interface Fault {
  readonly path: Path;
  readonly message: string;
}

/** Thrown while a scenario is checked; whoever knows its origin puts the file and line in front. */
export class ScenarioFaults extends InputError {
  constructor(readonly faults: readonly Fault[]) {
    super(faults.map((fault) => fault.message).join('\n'));
  }
}

export function fail(path: Path, message: string): never {
  throw new ScenarioFaults([{ path, message }]);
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
