import { DEFAULT_PLACES, DEFAULT_UPA, DEFAULTS, OPTIONAL_DEFAULTS } from './defaults.js';
import { lowerCase, unquote } from './fields.js';
import { fitted, type IsStated } from './fitting.js';
import { isMapping, own, valueAt } from './issues.js';
import { checkLists, PER_USER_KEYS } from './list-checks.js';
import { distributionOf, withValue } from './merge.js';
import { checkOptions } from './option-checks.js';
import { isUpa, parseScenario } from './schema.js';
import { checkSite } from './site-checks.js';
import { checkSizes } from './size-checks.js';
import type { Scenario } from './types.js';

/** Keys that `null` or `off` takes away again. For a section, `on` means its defaults. */
export const SWITCHES = [
  'lineOfSight.pathLoss',
  'lineOfSight',
  'site.pathLoss',
  'site.positions',
  'site.routes',
  'site',
  'wideband',
  'radio',
  'csi',
  'clusters.rangeM',
  'users.gainsDb',
].map((key) => key.split('.'));

function switched(document: unknown, path: readonly string[]): unknown {
  const value = lowerCase(valueAt(document, path));
  if (value === null || value === 'off' || value === false)
    return withValue(document, path, undefined);
  const on = (value === 'on' || value === true) && valueAt(OPTIONAL_DEFAULTS, path) !== undefined;
  return on ? withValue(document, path, {}) : document;
}

/** Fills in the defaults and checks the result. A resolved scenario resolves to itself. */
export function resolveDocument(document: unknown, isStated: IsStated): Scenario {
  // Editors look for this key in a JSON file.
  const keys = isMapping(document) ? withValue(document, ['$schema'], undefined) : document;
  const given = SWITCHES.reduce(switched, keys);
  const scenario = fitted(parseScenario(overlay(defaultsFor(given), given)), isStated);
  checkSite(scenario);
  checkLists(scenario);
  checkOptions(scenario);
  checkSizes(scenario);
  return scenario;
}

/** Some defaults follow from what is given. */
function defaultsFor(document: unknown): unknown {
  const listAt = (key: string): unknown[] | undefined => {
    const value = valueAt(document, key.split('.'));
    return Array.isArray(value) && value.length > 0 ? value : undefined;
  };
  const onSite = valueAt(document, ['site']) !== undefined;
  const placed = onSite ? 'site' : 'lineOfSight';
  const positions = [
    ...(listAt(`${placed}.positions`) ?? []),
    ...(listAt('site.routes')?.flat() ?? []),
  ];
  // The radios' offsets must leave the channel as it is.
  const users = PER_USER_KEYS.filter((key) => !key.startsWith('radio.'))
    .map(listAt)
    .find((list) => list !== undefined);
  // The area grows to hold the listed positions and routes.
  const reach = (axis: number, ends: readonly number[]): number[] => {
    const given = positions.map((position) => unquote(valueAt(position, [`${axis}`])));
    const values = [
      ...ends,
      ...given
        .filter((value) => typeof value === 'number')
        .filter((value) => axis === 1 || value > 0),
    ];
    return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  };
  const { pathLoss, ...section } = OPTIONAL_DEFAULTS[placed];
  const lossy = valueAt(document, [placed, 'pathLoss']) !== undefined;
  const { xM, yM, zM } = DEFAULT_PLACES.area;
  const optional = {
    ...OPTIONAL_DEFAULTS,
    lineOfSight: { kFactorDb: OPTIONAL_DEFAULTS.lineOfSight.kFactorDb },
    [placed]: {
      ...section,
      area: { xM: reach(0, xM), yM: reach(1, yM), zM },
      ...(lossy && { pathLoss }),
    },
  };
  return {
    ...DEFAULTS,
    array: isUpa(valueAt(document, ['array'])) ? DEFAULT_UPA : DEFAULTS.array,
    users: { ...DEFAULTS.users, count: users?.length ?? DEFAULTS.users.count },
    clusters: {
      ...DEFAULTS.clusters,
      count: listAt('clusters.list')?.length ?? DEFAULTS.clusters.count,
    },
    ...Object.fromEntries(
      Object.entries(optional).filter(([key]) => valueAt(document, [key]) !== undefined),
    ),
  };
}

function overlay(base: unknown, patch: unknown): unknown {
  if (patch === undefined) return base;
  if (!isMapping(base)) return patch;
  // A section whose keys are all commented out reads as null.
  if (patch === null) return distributionOf(base) ? patch : base;
  if (!isMapping(patch) || distributionOf(base) !== distributionOf(patch)) return patch;
  const keys = new Set([...Object.keys(base), ...Object.keys(patch)]);
  return Object.fromEntries(
    [...keys].map((key) => [key, overlay(own(base, key), own(patch, key))]),
  );
}
