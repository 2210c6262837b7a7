// Checks that lists and optional sections fit the rest of a scenario.
import { gridOf } from './derived.js';
import { fail, type Path } from './issues.js';
import type { Scenario } from './types.js';

function complain(path: Path, problem: string): never {
  return fail(path, `${path.join('.')} ${problem}`);
}

export function checkAgreement(scenario: Scenario): void {
  const { users, lineOfSight, wideband, csi, carrierHz } = scenario;
  const perUser = {
    'users.sees': users.sees,
    'users.gainsDb': users.gainsDb,
    'lineOfSight.positions': lineOfSight?.positions,
  };
  for (const [key, list] of Object.entries(perUser)) {
    if (Array.isArray(list) && list.length !== users.count)
      complain(key.split('.'), `lists ${list.length}, but users.count is ${users.count}`);
  }
  checkLists(scenario);
  lineOfSight?.positions?.forEach((position, user) => {
    (['xM', 'yM'] as const).forEach((axis, i) => {
      const [low, high] = lineOfSight.area[axis];
      if (position[i] < low || position[i] > high)
        complain(
          ['lineOfSight', 'positions', user],
          `has ${axis[0]} = ${position[i]}, outside lineOfSight.area.${axis}, which is ${low} to ${high}`,
        );
    });
  });
  if (wideband && wideband.subcarriers * wideband.spacingHz > carrierHz)
    complain(['wideband', 'spacingHz'], 'makes the band wider than carrierHz');
  if (csi?.pilots !== undefined && csi.pilots < users.count)
    complain(
      ['csi', 'pilots'],
      `must be at least users.count, which is ${users.count}, to be orthogonal`,
    );
}

function checkLists({ array, clusters, users }: Scenario): void {
  const { list = [] } = clusters;
  if (list.length > clusters.count)
    complain(['clusters', 'count'], `is ${clusters.count}, but clusters.list has ${list.length}`);
  const grid = gridOf(array);
  list.forEach(({ region }, i) => {
    if (!region) return;
    const { firstColumn, columns, firstRow = 0, rows = 1 } = region;
    for (const [axis, end, size] of [
      ['column', firstColumn + columns, grid.columns],
      ['row', firstRow + rows, grid.rows],
    ] as const) {
      if (end > size)
        complain(
          ['clusters', 'list', i, 'region'],
          `reaches ${axis} ${end - 1}, but the array's last is ${size - 1}`,
        );
    }
  });
  users.sees?.forEach((seen, user) => {
    if (new Set(seen).size < seen.length)
      complain(['users', 'sees', user], 'names a cluster twice');
    const last = Math.max(...seen);
    if (last >= clusters.count)
      complain(
        ['users', 'sees', user],
        `names cluster ${last}, but they count from 0 to ${clusters.count - 1}`,
      );
  });
}
