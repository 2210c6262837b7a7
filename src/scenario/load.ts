import { InputError } from '../errors.js';
import { type KeyPath, ScenarioError } from './issues.js';
import {
  documentOf,
  type Layer,
  layersOf,
  ROUTES,
  routesFileOf,
  type ScenarioSource,
} from './layers.js';
import { isWithin, keysIn, withSetting, withValue } from './merge.js';
import { DEFAULT_PRESET } from './presets.js';
import { resolveDocument } from './resolve.js';
import { readRoutes } from './routes-file.js';
import type { Route, Scenario, ScenarioInput } from './types.js';

export type { ScenarioSource };

/** Values by dotted key, such as `{ 'users.count': 32 }`, applied in order. A section is merged key by key. */
export type Overrides = Readonly<Record<string, unknown>>;

type Setting = readonly [key: string, value: unknown];

const MAX_FAULTS_SHOWN = 10;

/** Reads a scenario, applies the overrides, fills in the defaults and checks every key. */
export function loadScenario(
  source: ScenarioSource = DEFAULT_PRESET,
  overrides: Overrides = {},
): Scenario {
  return scenarioLoader(source)(overrides);
}

/** Reads the source once, for any number of scenarios that differ from it. */
export function scenarioLoader(source: ScenarioSource): (...overrides: Overrides[]) => Scenario {
  const layers = layersOf(source);
  const base = documentOf(layers);
  const routes = new Map<string, Route[]>();
  const withRoutes = (document: unknown): unknown => {
    const file = routesFileOf(document);
    if (file === undefined) return document;
    if (!routes.has(file)) routes.set(file, readRoutes(file));
    return withValue(document, ROUTES, routes.get(file));
  };
  return (...overrides) => {
    const settings = overrides.flatMap(Object.entries).filter(([, value]) => value !== undefined);
    return withPlaces(layers, settings, () =>
      resolveDocument(
        withRoutes(
          settings.reduce((document, [key, value]) => withSetting(document, key, value), base),
        ),
      ),
    );
  };
}

/** Checks a scenario that came with a file or from a peer. It opens no file that the scenario names. */
export function storedScenario(document: ScenarioInput): Scenario {
  return withPlaces([], [], () => resolveDocument(document));
}

/** Puts in front of each fault the setting, or the file and line, that it comes from. */
function withPlaces<T>(
  layers: readonly Layer[],
  settings: readonly Setting[],
  resolve: () => T,
): T {
  const placeOf = (path: KeyPath): string => {
    const touches = (key: string): boolean =>
      isWithin(path.join('.'), key) || isWithin(key, path.join('.'));
    const setting = settings.findLast(([key, value]) => keysIn(value, [key]).some(touches));
    if (setting) return `setting ${setting[0]}: `;
    const layer = layers.findLast(
      ({ document, preset }) => !preset && keysIn(document).some(touches),
    );
    return (layer ?? layers.at(-1))?.placeOf(path) ?? '';
  };
  try {
    return resolve();
  } catch (error) {
    if (!(error instanceof ScenarioError)) throw error;
    const shown = error.issues.slice(0, MAX_FAULTS_SHOWN);
    throw new InputError(shown.map(({ path, message }) => placeOf(path) + message).join('\n'));
  }
}
