// Checks the keys that together set the size of H and of the world against their limits.
import {
  antennaCount,
  gridOf,
  initialCount,
  subcarrierCount,
  subPathCount,
  birthDeathProcessOf,
} from './derived.js';
import { fail } from './issues.js';
import { LIMITS } from './limits.js';
import { type Distribution, type PopulationName, POPULATIONS, type Scenario } from './types.js';

export function checkSizes(scenario: Scenario): void {
  const { users } = scenario;
  const antennas = antennaCount(scenario);
  atMost('array', 'antennas', antennas, LIMITS.antennas);
  atMost('users.count', 'entries in H', antennas * users.count, LIMITS.channelEntries);
  for (const name of POPULATIONS) {
    const limit = name === 'clusters' ? LIMITS.clusters : LIMITS.scatterers;
    const steady = birthDeathProcessOf(scenario, name)?.meanCount ?? 0;
    atMost(`birthDeath.${name}`, 'as the steady count birthRate/deathRate', steady, limit);
  }
  atMost(
    'wideband.subcarriers',
    'entries in H',
    subcarrierCount(scenario) * antennas * users.count,
    LIMITS.channelEntries,
  );
  checkWorldSize(scenario);
}

function checkWorldSize(scenario: Scenario): void {
  const { users, evolution } = scenario;
  const peak = (name: PopulationName): number =>
    Math.max(initialCount(scenario, name), birthDeathProcessOf(scenario, name)?.meanCount ?? 0);
  const planar = scenario.array.type === 'upa';
  const counts = {
    clusters: peak('clusters'),
    scatterers: peak('clusters') * peak('scatterers') * (planar ? 2 : 1),
    userScatterers: users.count * peak('userScatterers'),
  };
  const links =
    users.sees?.flat().length ?? users.count * Math.min(users.visibleClusters, counts.clusters);
  const entities = counts.scatterers + counts.userScatterers + links;
  atMost('clusters', 'scatterers and links with these users', entities, LIMITS.entities);

  const subPaths = subPathCount(scenario);
  const rays = (peak('scatterers') + 3 * subPaths) * (planar ? peak('scatterers') : 1);
  const shared = scenario.clusters.gains === 'shared';
  if (shared) {
    const { type } = scenario.array;
    const what = `scatterers in a cluster, for shared gains on a ${type.toUpperCase()}`;
    const limit = LIMITS.sharingScatterers[type];
    atMost('clusters.scatterers', what, initialCount(scenario, 'scatterers'), limit);
    atMost('birthDeath.scatterers', what, peak('scatterers'), limit);
  }
  // Shared gains also keep each link's vectors, and V and G·V.
  const gains =
    links * rays * (users.coupling === 'full' ? peak('userScatterers') : 1) * (shared ? 4 : 1);
  const { columns, rows } = gridOf(scenario.array);
  const length = typicalRegion(scenario);
  const side = planar ? Math.sqrt(length) : length;
  const listed = (scenario.clusters.list ?? []).flatMap(({ region }) => region ?? []);
  const width = Math.max(Math.min(side, columns), ...listed.map((region) => region.columns));
  const height = Math.max(Math.min(side, rows), ...listed.map((region) => region.rows ?? rows));
  const { rangeM, list = [] } = scenario.clusters;
  const spherical = rangeM !== undefined || list.some((cluster) => cluster.rangeM !== undefined);
  const tables =
    peak('scatterers') * (width + height + 16) +
    width * height * (spherical ? 2 * rays + 5 * subPaths : 1) +
    (scenario.wideband ? 5 * subPaths * subcarrierCount(scenario) : 0);
  const sums = scenario.wideband ? links * subPaths * width * height : 0;
  // An estimate that has aged needs all of it twice.
  const bytes =
    (8 * (gains + sums) + 4 * Math.min(counts.clusters, links) * tables) *
    (scenario.csi?.ageSeconds ? 2 : 1);
  atMost(
    'clusters.scatterers',
    'bytes of rays with these users and regions',
    bytes,
    LIMITS.rayBytes,
  );

  if (evolution.axis === 'independent') return;
  let events = 0;
  for (const name of POPULATIONS) {
    const step = evolution.axis === 'time' ? evolution.stepSeconds : 1;
    const lifetimes = step / (birthDeathProcessOf(scenario, name)?.meanLifetime ?? Infinity);
    const key = `birthDeath.${name}`;
    atMost(key, 'mean lifetimes between frames', lifetimes, LIMITS.lifetimesPerFrame);
    // A cluster's birth carries its scatterers.
    events += lifetimes * (2 * counts[name] + (name === 'clusters' ? counts.scatterers : 0));
    atMost(key, 'births and deaths between frames', events, LIMITS.eventsPerFrame);
  }
}

/** The mean region length before clipping, or a bound on it. */
function typicalRegion({ clusters: { region } }: Scenario): number {
  const size: Distribution = typeof region.antennas === 'string' ? Infinity : region.antennas;
  if (typeof size === 'number') return size;
  if ('uniform' in size) return size.uniform[1];
  if ('normal' in size) return size.normal.mean + size.normal.sigma;
  if ('lognormal' in size) return size.lognormal.median * Math.exp(size.lognormal.sigma ** 2 / 2);
  return size.exponential.mean;
}

function atMost(key: string, what: string, value: number, limit: number): void {
  if (value <= limit) return;
  fail(key.split('.'), `${key} gives ${Math.ceil(value)} ${what}; the limit is ${limit}`);
}
