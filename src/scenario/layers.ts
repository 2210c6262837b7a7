// Reads a scenario's source, and those that it extends.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { lowerCase } from './fields.js';
import { isMapping, type KeyPath, own, quoted, valueAt } from './issues.js';
import { LIMITS } from './limits.js';
import { isSection, merged, withValue } from './merge.js';
import { PRESETS } from './presets.js';
import { closest } from './suggest.js';
import { readText } from './text-file.js';
import type { ScenarioInput } from './types.js';
import { type Parsed, parseYaml } from './yaml.js';

/** A preset's name, the path of a YAML or JSON file, or the keys themselves. */
export type ScenarioSource = string | ScenarioInput;

/** The keys of one source, without `extends`. */
export interface Layer {
  readonly document: unknown;
  readonly preset: boolean;
  /** What goes in front of a message about a key, such as "street.yaml:3: ". */
  placeOf(path: KeyPath): string;
}

export const ROUTES = ['site', 'routes'];

/** The file that a document takes its routes from, if any. */
export function routesFileOf(document: unknown): string | undefined {
  const name = valueAt(document, ROUTES);
  return typeof name === 'string' && lowerCase(name) !== 'off' ? name : undefined;
}

export function documentOf(layers: readonly Layer[]): unknown {
  return layers.map(({ document }) => document).reduce(merged);
}

/** The source comes last, after those that it extends. `extending` are the files that led to it. */
export function layersOf(source: ScenarioSource, extending: readonly string[] = []): Layer[] {
  const file = typeof source === 'string' ? source : undefined;
  const preset = file !== undefined && PRESETS.get(file.toLowerCase());
  if (preset) return [{ document: preset.input, preset: true, placeOf: () => `${file}: ` }];
  const parsed = file === undefined ? undefined : readFile(file);
  const placeOf = (path: KeyPath): string =>
    parsed ? `${place(file!, parsed.lineOf(path))}: ` : '';
  const beside = (name: string): string =>
    file === undefined || isAbsolute(name) ? name : join(dirname(file), name);

  let document = parsed ? parsed.document : source;
  const routes = routesFileOf(document);
  if (routes !== undefined) document = withValue(document, ROUTES, beside(routes));
  const parent = isMapping(document) ? own(document, 'extends') : undefined;
  if (parent === undefined) return [{ document, preset: false, placeOf }];

  const chain = file === undefined ? extending : [...extending, resolve(file)];
  let below: Layer[];
  try {
    if (typeof parent !== 'string' || parent.trim() === '')
      throw new InputError(`it must name one preset or file, not ${quoted(parent)}`);
    const name = PRESETS.has(parent.trim().toLowerCase()) ? parent.trim() : beside(parent);
    if (chain.includes(resolve(name))) throw new InputError(`${name} extends itself`);
    if (chain.length === LIMITS.scenarioFiles)
      throw new InputError(`at most ${LIMITS.scenarioFiles} files may extend one another`);
    checkExists(parent, name);
    below = layersOf(name, chain);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${placeOf(['extends'])}extends: ${error.message}`);
  }
  document = withValue(document, ['extends'], undefined);
  const changes = withoutBlanks(document, documentOf(below), (path) => parsed?.isBlank(path));
  return isSection(changes) ? [...below, { document: changes, preset: false, placeOf }] : below;
}

/** A section whose keys are all commented out reads as null, but must leave that of `base` as it is. */
function withoutBlanks(
  value: unknown,
  base: unknown,
  isBlank: (path: KeyPath) => boolean | undefined,
  path: KeyPath = [],
): unknown {
  if (!isMapping(base)) return value;
  if (!isSection(value)) return isBlank(path) ? undefined : value;
  const kept = Object.entries(value)
    .map(([key, part]) => [key, withoutBlanks(part, own(base, key), isBlank, [...path, key])])
    .filter(([, part]) => part !== undefined);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

function place(file: string, line?: number): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** A bare word that is no file is most likely a slip for a preset. */
function checkExists(name: string, file: string): void {
  if (/[./\\]/.test(name) || PRESETS.has(file.toLowerCase()) || existsSync(file)) return;
  const names = [...PRESETS.keys()];
  const guess = closest(name, names);
  const advice = guess ? `did you mean "${guess}"?` : `the presets are ${names.join(', ')}`;
  throw new InputError(`no preset or file is called ${quoted(name)}; ${advice}`);
}

function readFile(name: string): Parsed {
  checkExists(name, name);
  const parsed = parseYaml(readText(name, 'a scenario'), (line) => place(name, line));
  if (parsed.document === null) {
    throw new InputError(`${name}: the file has no keys; write {} to mean all the defaults`);
  }
  return parsed;
}
