// Finding variables by name, within the structs, cells and groups of a file.
import { argument } from '../../argument-names.js';
import { quoted } from '../../scenario/issues.js';
import { LIMITS } from '../../scenario/limits.js';
import type { InputFile } from '../input-file.js';
import { unreadable, type Variable } from './variable.js';

/** A group may hold itself, by way of a link. */
const MAX_DEPTH = 16;
const MOST_SHOWN = 8;

export function shapeOf({ shape }: Variable): string {
  return shape.join(' × ') || 'one number';
}

/** It fits a screen: names that differ only in their numbers stand once, and only the first few. */
export function describeVariables(variables: readonly Variable[]): string {
  const families = new Map<string, Variable[]>();
  for (const variable of variables) {
    const pattern = variable.name.replace(/\d+/g, '*');
    if (!families.get(pattern)?.push(variable)) families.set(pattern, [variable]);
  }
  const describe = (variable: Variable): string =>
    `${quoted(variable.name)} (${variable.kind === 'numbers' ? `${shapeOf(variable)}, ` : ''}${variable.description})`;
  const each = [...families.values()].flatMap((family) =>
    family.length > 3
      ? `${describe(family[0])} with ${family.length - 1} others of such names`
      : family.map(describe),
  );
  const more = each.length > MOST_SHOWN ? `, and ${each.length - MOST_SHOWN} more` : '';
  return each.slice(0, MOST_SHOWN).join(', ') + more || 'nothing';
}

/** A name in one spelling, so that `results.H` and `/results/H` are the same. */
export function keyOf(name: string): string {
  return name.replace(/^\//, '').replaceAll('/', '.');
}

function isWithin(key: string, group: string): boolean {
  return key === group || (key.startsWith(group) && '.{('.includes(key[group.length]));
}

/** Opens a group only when something in it is wanted, and only once. */
export class Catalogue {
  private readonly opened = new Map<Variable, Variable[]>();

  constructor(
    readonly file: InputFile,
    private top: readonly Variable[],
  ) {}

  /** They can then be found by their names. */
  add(variables: readonly Variable[]): void {
    this.top = [...this.top, ...variables];
  }

  /** Every variable that is no group. */
  all(): Promise<Variable[]> {
    return this.within(() => true);
  }

  /** The same, but it opens only the groups whose keys are wanted. */
  within(wanted: (key: string) => boolean): Promise<Variable[]> {
    return this.flatten(this.top, ({ name }) => wanted(keyOf(name)));
  }

  /** The variable of this name, or all that the group of this name holds. */
  async named(name: string, anyCase = false): Promise<Variable[]> {
    const spell = (each: string): string => (anyCase ? keyOf(each).toLowerCase() : keyOf(each));
    const key = spell(name);
    const found = await this.flatten(
      this.top,
      (group) => isWithin(key, spell(group.name)) || isWithin(spell(group.name), key),
    );
    const exact =
      found.findLast((each) => each.name === name) ??
      found.findLast((each) => spell(each.name) === key) ??
      found.flatMap(({ cells = [] }) => cells).find((each) => spell(each.name) === key);
    return exact ? [exact] : found.filter((each) => isWithin(spell(each.name), key));
  }

  private async flatten(
    variables: readonly Variable[],
    wanted: (group: Variable) => boolean,
    found: Variable[] = [],
    depth = 0,
  ): Promise<Variable[]> {
    for (const variable of variables) {
      if (!variable.members || depth === MAX_DEPTH || !wanted(variable)) {
        found.push(variable);
        continue;
      }
      if (this.opened.size > LIMITS.variables || found.length > LIMITS.cells)
        throw this.file.error(
          `it has too many groups and variables to search; name H in full with ${argument('variable')}`,
        );
      if (!this.opened.has(variable))
        this.opened.set(
          variable,
          await variable
            .members()
            .catch((error: unknown) => [unreadable(this.file, variable.name, error)]),
        );
      await this.flatten(this.opened.get(variable)!, wanted, found, depth + 1);
    }
    return found;
  }
}
