// Checks that the lists of a scenario fit its counts, its array and its area: clusters.list, and
// the keys that have a value for each user.
import { arrayOf, placesOf } from './derived.js';
import { failAt, type KeyPath, valueAt } from './issues.js';
import type { Scenario } from './types.js';

/** The keys that may list a value for each user. */
export const PER_USER_KEYS = [
  'users.sees',
  'lineOfSight.positions',
  'site.positions',
  'site.routes',
  'users.gainsDb',
  'radio.carrierOffsetHz',
  'radio.timingOffsetSeconds',
];

export function checkLists(scenario: Scenario): void {
  const { users } = scenario;
  for (const key of PER_USER_KEYS) {
    const list = valueAt(scenario, key.split('.'));
    if (Array.isArray(list) && list.length !== users.count)
      failAt(key.split('.'), `lists ${list.length}, but users.count is ${users.count}`);
  }
  checkClusterLists(scenario);
  checkPoints(scenario);
}

function checkPoints(scenario: Scenario): void {
  const places = placesOf(scenario);
  const section = scenario.site ? 'site' : 'lineOfSight';
  const check = (point: readonly number[], path: KeyPath): void =>
    (['xM', 'yM'] as const).forEach((axis, i) => {
      const [low, high] = places!.area[axis];
      if (point[i] >= low && point[i] <= high) return;
      const hint =
        i === 0 && point[i] <= 0 ? '; users stand in front of the array, where x > 0' : '';
      failAt(
        [section, ...path],
        `has ${axis[0]} = ${point[i]}, outside ${section}.area.${axis}, which is ${low} to ${high}${hint}`,
      );
    });
  places?.positions?.forEach((position, user) => check(position, ['positions', user]));
  scenario.site?.routes?.forEach((route, user) =>
    route.forEach((waypoint, i) => check(waypoint, ['routes', user, i])),
  );
}

function checkClusterLists(scenario: Scenario): void {
  const { clusters, users } = scenario;
  const { list = [] } = clusters;
  if (list.length > clusters.count)
    failAt(['clusters', 'count'], `is ${clusters.count}, but clusters.list has ${list.length}`);
  const grid = arrayOf(scenario);
  list.forEach(({ region }, i) => {
    if (!region) return;
    const { firstColumn, columns, firstRow = 0, rows = 1 } = region;
    for (const [axis, end, size] of [
      ['column', firstColumn + columns, grid.columns],
      ['row', firstRow + rows, grid.rows],
    ] as const) {
      if (end > size)
        failAt(
          ['clusters', 'list', i, 'region'],
          `reaches ${axis} ${end - 1}, but the array's last is ${size - 1}`,
        );
    }
  });
  users.sees?.forEach((seen, user) => {
    if (new Set(seen).size < seen.length) failAt(['users', 'sees', user], 'names a cluster twice');
    const last = Math.max(...seen);
    if (last >= clusters.count)
      failAt(
        ['users', 'sees', user],
        `names cluster ${last}, but they count from 0 to ${clusters.count - 1}`,
      );
  });
}
