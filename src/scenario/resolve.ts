import { lowerCase, unquote } from './fields.js';
import { fitted, type IsStated } from './fitting.js';
import { isMapping, valueAt } from './issues.js';
import { type Key, withDefaults } from './key.js';
import { ALL_KEYS, rootFor } from './keys.js';
import { checkLists, PER_USER_KEYS } from './list-checks.js';
import { withValue } from './merge.js';
import { checkOptions } from './option-checks.js';
import { parseScenario } from './parse.js';
import { checkSite } from './site-checks.js';
import { checkSizes } from './size-checks.js';
import type { Scenario } from './types.js';

const SWITCHES = [...ALL_KEYS].filter(([, { switchable }]) => switchable);

function switched(document: unknown, [name, { keys }]: [string, Key]): unknown {
  const path = name.split('.');
  const value = lowerCase(valueAt(document, path));
  if (value === null || value === 'off' || value === false)
    return withValue(document, path, undefined);
  return keys && (value === 'on' || value === true) ? withValue(document, path, {}) : document;
}

/** Fills in the defaults and checks the result. A resolved scenario resolves to itself. */
export function resolveDocument(document: unknown, isStated: IsStated): Scenario {
  // Editors look for this key in a JSON file.
  const keys = isMapping(document) ? withValue(document, ['$schema'], undefined) : document;
  const given = SWITCHES.reduce(switched, keys);
  const whole = withDefaults(rootFor(given), given, defaultsFor(given));
  const scenario = fitted(parseScenario(whole), isStated);
  checkSite(scenario);
  checkLists(scenario);
  checkOptions(scenario);
  checkSizes(scenario);
  return scenario;
}

/** Some defaults follow from what is given. */
function defaultsFor(document: unknown): Record<string, unknown> {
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
  const reach = (axis: number, key: string): number[] => {
    const given = positions.map((position) => unquote(valueAt(position, [`${axis}`])));
    const values = [
      ...(ALL_KEYS.get(key)!.default as number[]),
      ...given
        .filter((value) => typeof value === 'number')
        .filter((value) => axis === 1 || value > 0),
    ];
    return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  };
  const area = [`${placed}.area.xM`, `${placed}.area.yM`];
  return {
    'users.count': users?.length,
    'clusters.count': listAt('clusters.list')?.length,
    ...Object.fromEntries(area.map((key, axis) => [key, reach(axis, key)])),
  };
}
