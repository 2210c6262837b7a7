// Flags that several commands share, and the reading of their values.
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../errors.js';
import type { Use } from '../../scenario/effects.js';
import { unquote } from '../../scenario/fields.js';
import { quoted } from '../../scenario/issues.js';
import { LIMITS } from '../../scenario/limits.js';
import { type Overrides, scenarioFor, type ScenarioSource } from '../../scenario/load.js';
import { isSection } from '../../scenario/merge.js';
import type { Scenario } from '../../scenario/types.js';
import { parseYaml } from '../../scenario/yaml.js';
import { warn } from '../terminal.js';

function numeric(
  kind: string,
  low: number,
  high: number,
  accept: (value: number) => boolean,
): (text: string) => number {
  return (text) => {
    const value = unquote(text);
    if (typeof value === 'number' && value >= low && value <= high && accept(value)) return value;
    throw new InvalidArgumentError(`It must be ${kind} from ${low} to ${high}.`);
  };
}

export function whole(low: number, high: number): (text: string) => number {
  return numeric('a whole number', low, high, Number.isInteger);
}

export function real(low: number, high: number): (text: string) => number {
  return numeric('a number', low, high, Number.isFinite);
}

export const frameIndex = whole(0, LIMITS.frameIndex);
export const frameCount = whole(1, LIMITS.frameIndex);

export const seedValue = whole(0, Number.MAX_SAFE_INTEGER);

/** Reads such as `0,3,8-11`, with every number below `count`. */
export function numberList(count: number): (text: string) => number[] {
  const number = whole(0, count - 1);
  return (text) => {
    const list: number[] = [];
    for (const item of text.split(',')) {
      const [, from = item, to = from] = /^(.+?)-(.+)$/.exec(item) ?? [];
      const [first, last] = [number(from), number(to)];
      if (last < first) throw new InvalidArgumentError(`The range ${item} must rise.`);
      if (list.length + last - first >= count)
        throw new InvalidArgumentError(`It may list at most ${count}.`);
      for (let value = first; value <= last; value++) list.push(value);
    }
    return list;
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function tokenOption(description: string): Option {
  return new Option('--token <token>', description).env('XLCHAN_TOKEN');
}

export interface ScenarioFlags {
  readonly seed?: number;
  readonly set?: string[];
  readonly workers?: number;
}

export const SCENARIO_HELP = "a preset's name, or a YAML or JSON file";

export function workersOption(byDefault = 'one for each core', things = 'frames'): Option {
  return new Option(
    '--workers <n>',
    `threads that make ${things} (default: ${byDefault})`,
  ).argParser(whole(1, LIMITS.workers));
}

export function queueOption(description: string): Option {
  return new Option('--queue <redis-url>', description).env('XLCHAN_QUEUE');
}

export function withScenarioFlags(command: Command, workers = workersOption('1')): Command {
  return command
    .option('--seed <n>', "replace the scenario's seed", seedValue)
    .option(
      '--set <key.path=value>',
      'change one key, or some keys of a section (repeatable)',
      repeated,
    )
    .addOption(workers);
}

/** Splits a flag's `key.path=text`. */
export function keyAndText(
  flag: string,
  form: string,
  setting: string,
): [key: string, text: string] {
  const [, key, text] = /^\s*([^=\s]+)\s*=(.*\S.*)$/s.exec(setting) ?? [];
  if (!key) throw new InputError(`${flag} takes key.path=${form}, not ${quoted(setting)}`);
  return [key, text];
}

export function overridesFrom({ seed, set = [] }: ScenarioFlags): Overrides {
  const overrides = new Map<string, unknown>();
  const add = (key: string, value: unknown): void => {
    // Settings apply in order. A repeated section goes in key by key, and anything else moves to the end.
    if (overrides.has(key) && isSection(value) && !('type' in value)) {
      for (const [part, partValue] of Object.entries(value)) add(`${key}.${part}`, partValue);
      return;
    }
    overrides.delete(key);
    overrides.set(key, value);
  };
  for (const setting of set) {
    const [key, text] = keyAndText('--set', 'value', setting);
    add(key, parseYaml(text, () => `setting ${key}`).document);
  }
  if (seed !== undefined) overrides.set('seed', seed);
  return Object.fromEntries(overrides);
}

export function scenarioFrom(
  name: ScenarioSource | undefined,
  flags: ScenarioFlags,
  use: Use = 'any',
  more: Overrides = {},
): Scenario {
  return scenarioFor(use, name, { warn }, overridesFrom(flags), more);
}
