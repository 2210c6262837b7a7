import { InputError } from '../errors.js';
import { warnerOf, type WarningOptions } from '../warnings.js';
import { idleKeys, type Use } from './effects.js';
import type { IsStated } from './fitting.js';
import { type KeyPath, ScenarioError, valueAt } from './issues.js';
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
import { POPULATIONS, type Route, type Scenario, type ScenarioInput } from './types.js';
import { chosenIn, idleWarnings, useWarnings } from './warnings.js';

export type { ScenarioSource };

/** Values by dotted key, such as `{ 'users.count': 32 }`, applied in order. A section is merged key by key. */
export type Overrides = Readonly<Record<string, unknown>>;

type Setting = readonly [key: string, value: unknown];

const MAX_FAULTS_SHOWN = 10;

/** A scenario, and the dotted keys to which its user gave a value on purpose. */
export interface Loaded {
  readonly scenario: Scenario;
  readonly chosen: readonly string[];
}

/** A scenario, and the keys that it had before the defaults. */
interface Resolved {
  readonly scenario: Scenario;
  readonly document: unknown;
}

/** What was chosen in each scenario that has been handed out, less the keys that were named then. */
const handedOut = new WeakMap<object, readonly string[]>();

/**
 * Reads a scenario, applies the overrides, fills in the defaults and checks every key. It warns of
 * a key that is set to no effect.
 */
export function loadScenario(
  source: ScenarioSource = DEFAULT_PRESET,
  overrides: Overrides = {},
  options: WarningOptions = {},
): Scenario {
  const { scenario, chosen } = new ScenarioLoader(source).load(overrides);
  const idle = idleKeys(scenario, 'any');
  idleWarnings(idle, chosen).forEach((line) => warnerOf(options)(line));
  handedOut.set(
    scenario,
    chosen.filter((key) => idleWarnings(idle, [key]).length === 0),
  );
  return scenario;
}

/** The same for a scenario that is about to be used, with all the warnings that this use calls for. */
export function scenarioFor(
  use: Use,
  source: ScenarioSource = DEFAULT_PRESET,
  options: WarningOptions = {},
  ...overrides: Overrides[]
): Scenario {
  const { scenario, chosen } = new ScenarioLoader(source).load(...overrides);
  const lines = [...idleWarnings(idleKeys(scenario, use), chosen), ...useWarnings(scenario, use)];
  lines.forEach((line) => warnerOf(options)(line));
  return scenario;
}

/** Reads a source once, for any number of scenarios that differ from it. */
export class ScenarioLoader {
  private readonly layers: Layer[];
  private readonly base: unknown;
  /** The dotted keys that the source states, other than through a preset. */
  private readonly stated: string[];
  private readonly routes = new Map<string, Route[]>();

  constructor(private readonly source: ScenarioSource) {
    this.layers = layersOf(source);
    this.base = documentOf(this.layers);
    this.stated = this.layers.flatMap(({ document, preset }) => (preset ? [] : keysIn(document)));
  }

  load(...overrides: Overrides[]): Loaded {
    const settings = settingsOf(overrides);
    const set = settings.flatMap(([key, value]) => keysIn(value, [key]));
    const stated = new Set([...this.stated, ...set]);
    const { scenario } = this.resolve(settings, (key) => stated.has(key));
    const chosen =
      handedOut.get(this.source as object) ?? chosenIn(this.base, this.stated, scenario);
    // A warm-up of 0 steps leaves even a preset's rates without effect.
    const rates =
      scenario.evolution.warmupSteps === 0 ? POPULATIONS.map((name) => `birthDeath.${name}`) : [];
    return { scenario, chosen: [...chosen, ...set, ...rates] };
  }

  /** With the plain defaults, and none fitted to the scenario. */
  unfitted(...overrides: Overrides[]): Resolved {
    return this.resolve(settingsOf(overrides), undefined);
  }

  private resolve(settings: readonly Setting[], isStated: IsStated | undefined): Resolved {
    return withPlaces(this.layers, settings, () => {
      let document = this.base;
      for (const [key, value] of settings) document = withSetting(document, key, value);
      const file = routesFileOf(document);
      if (file !== undefined) {
        if (!this.routes.has(file)) this.routes.set(file, readRoutes(file));
        document = withValue(document, ROUTES, this.routes.get(file));
      }
      // A later `{}` takes away what was stated.
      const isKept = (key: string): boolean => valueAt(document, key.split('.')) !== undefined;
      const scenario = resolveDocument(
        document,
        (key) => !isStated || (isStated(key) && isKept(key)),
      );
      return { scenario, document };
    });
  }
}

function settingsOf(overrides: readonly Overrides[]): Setting[] {
  return overrides.flatMap(Object.entries).filter(([, value]) => value !== undefined);
}

/** Checks a scenario that came with a file or from a peer. It opens no file, and fits no default. */
export function storedScenario(document: ScenarioInput): Scenario {
  return withPlaces([], [], () => resolveDocument(document, () => true));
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
