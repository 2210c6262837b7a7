import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../errors.js';
import { lowerCase } from './fields.js';
import { type KeyPath, quoted, ScenarioError, valueAt } from './issues.js';
import { DEFAULT_PRESET, PRESETS } from './presets.js';
import { resolveDocument, withValue } from './resolve.js';
import { readRoutes } from './routes-file.js';
import { closest } from './suggest.js';
import { readText } from './text-file.js';
import type { Route, Scenario, ScenarioInput } from './types.js';
import { type Parsed, parseYaml } from './yaml.js';

/** A preset's name, the path of a YAML or JSON file, or the keys themselves. */
export type ScenarioSource = string | ScenarioInput;

/** Values by dotted key, such as `{ 'users.count': 32 }`, applied in order. */
export type Overrides = Readonly<Record<string, unknown>>;

const MAX_FAULTS_SHOWN = 10;
const ROUTES = ['site', 'routes'];

/** Reads a scenario, applies the overrides, fills in the defaults and checks every key. */
export function loadScenario(
  source: ScenarioSource = DEFAULT_PRESET,
  overrides: Overrides = {},
): Scenario {
  return scenarioLoader(source)(overrides);
}

/** Reads the source once, for any number of scenarios that differ from it. */
export function scenarioLoader(source: ScenarioSource): (overrides: Overrides) => Scenario {
  const parsed =
    typeof source === 'string' ? readNamed(source) : { document: source, lineOf: () => undefined };
  const folder = typeof source === 'string' ? dirname(source) : '.';
  const routes = new Map<string, Route[]>();
  /** A file's name counts from the scenario file's folder, unless an override gave it. */
  const withRoutes = (document: unknown): unknown => {
    const name = valueAt(document, ROUTES);
    if (typeof name !== 'string' || lowerCase(name) === 'off') return document;
    const beside = name === valueAt(parsed.document, ROUTES) && !isAbsolute(name);
    const file = beside ? join(folder, name) : name;
    if (!routes.has(file)) routes.set(file, readRoutes(file));
    return withValue(document, ROUTES, routes.get(file));
  };
  return (overrides) => resolveParsed(source, parsed, overrides, withRoutes);
}

/** Checks a scenario that came with a file or from a peer. It opens no file that the scenario names. */
export function storedScenario(document: ScenarioInput): Scenario {
  return resolveParsed(document, { document, lineOf: () => undefined }, {}, (same) => same);
}

function resolveParsed(
  source: ScenarioSource,
  { document, lineOf }: Parsed,
  overrides: Overrides,
  withFiles: (document: unknown) => unknown,
): Scenario {
  const keys = Object.keys(overrides).filter((key) => overrides[key] !== undefined);
  const placeOf = (path: KeyPath): string => {
    const dotted = `${path.join('.')}.`;
    const key = keys.findLast(
      (key) => dotted.startsWith(`${key}.`) || `${key}.`.startsWith(dotted),
    );
    if (key !== undefined) return `setting ${key}: `;
    return typeof source === 'string' ? `${place(source, lineOf(path))}: ` : '';
  };
  try {
    return resolveDocument(
      withFiles(
        keys.reduce(
          (result, key) => withValue(result, key.split('.', 16), overrides[key]),
          document,
        ),
      ),
    );
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    const shown = error.issues.slice(0, MAX_FAULTS_SHOWN);
    throw new InputError(shown.map(({ path, message }) => placeOf(path) + message).join('\n'));
  }
}

function place(file: string, line?: number): string {
  return line === undefined ? file : `${file}:${line}`;
}

function readNamed(name: string): Parsed {
  const preset = PRESETS.get(name.toLowerCase());
  if (preset) return { document: preset.input, lineOf: () => undefined };
  if (!/[./\\]/.test(name) && !existsSync(name)) {
    const names = [...PRESETS.keys()];
    const guess = closest(name, names);
    const advice = guess ? `did you mean "${guess}"?` : `the presets are ${names.join(', ')}`;
    throw new InputError(`no preset or file is called ${quoted(name)}; ${advice}`);
  }
  const parsed = parseYaml(readText(name, 'a scenario'), (line) => place(name, line));
  if (parsed.document === null) {
    throw new InputError(`${name}: the file has no keys; write {} to mean all the defaults`);
  }
  return parsed;
}
