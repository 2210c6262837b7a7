import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { causeOf, InputError } from '../errors.js';
import { type KeyPath, quoted, ScenarioError } from './issues.js';
import { LIMITS } from './limits.js';
import { DEFAULT_PRESET, PRESETS } from './presets.js';
import { resolveDocument, withValue } from './resolve.js';
import { closest } from './suggest.js';
import type { Scenario, ScenarioInput } from './types.js';
import { decodeText, type Parsed, parseYaml } from './yaml.js';

/** A preset's name, the path of a YAML or JSON file, or the keys themselves. */
export type ScenarioSource = string | ScenarioInput;

/** Values by dotted key, such as `{ 'users.count': 32 }`, applied in order. */
export type Overrides = Readonly<Record<string, unknown>>;

const MAX_FAULTS_SHOWN = 10;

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
  return (overrides) => resolveParsed(source, parsed, overrides);
}

function resolveParsed(
  source: ScenarioSource,
  { document, lineOf }: Parsed,
  overrides: Overrides,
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
      keys.reduce((result, key) => withValue(result, key.split('.', 16), overrides[key]), document),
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
  const parsed = parseYaml(decodeText(readBounded(name)), (line) => place(name, line));
  if (parsed.document === null) {
    throw new InputError(`${name}: the file has no keys; write {} to mean all the defaults`);
  }
  return parsed;
}

/** Reads at most the limit, even from a pipe or a device, whose size cannot be known beforehand. */
function readBounded(file: string): Uint8Array {
  const bytes = new Uint8Array(LIMITS.scenarioFileBytes + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (let read = 1; read > 0 && length < bytes.length; length += read) {
      read = readSync(descriptor, bytes, length, bytes.length - length, null);
    }
  } catch (error) {
    throw new InputError(`cannot read ${file}: ${causeOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length === bytes.length) {
    throw new InputError(`${file}: a scenario may have at most ${LIMITS.scenarioFileBytes} bytes`);
  }
  return bytes.subarray(0, length);
}
