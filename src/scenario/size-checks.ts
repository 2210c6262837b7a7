// Checks the keys that together set the size of H and of the world against their limits.
import { linksPerUser } from './coverage.js';
import {
  antennaCount,
  arrayOf,
  birthDeathProcessOf,
  isKronecker,
  peakCount,
  polarizationCount,
  subcarrierCount,
  subPathCount,
  userCount,
} from './derived.js';
import { fail } from './issues.js';
import { LIMITS } from './limits.js';
import { type Distribution, type PopulationName, POPULATIONS, type Scenario } from './types.js';

export function checkSizes(scenario: Scenario): void {
  const [antennas, users] = [antennaCount(scenario), userCount(scenario)];
  atMost('array', 'antennas', antennas, LIMITS.antennas);
  atMost('users.count', "ports with the users' antennas and polarisations", users, LIMITS.users);
  atMost('users.count', 'entries in H', antennas * users, LIMITS.channelEntries);
  for (const name of POPULATIONS) {
    const limit = name === 'clusters' ? LIMITS.clusters : LIMITS.scatterers;
    const steady = birthDeathProcessOf(scenario, name)?.meanCount ?? 0;
    atMost(`birthDeath.${name}`, 'as the steady count birthRate/deathRate', steady, limit);
  }
  atMost(
    'wideband.subcarriers',
    'entries in H',
    subcarrierCount(scenario) * antennas * users,
    LIMITS.channelEntries,
  );
  checkWorldSize(scenario);
}

function checkWorldSize(scenario: Scenario): void {
  const { users, evolution, site } = scenario;
  const peak = (name: PopulationName): number => peakCount(scenario, name);
  const [planar, paired] = [scenario.array.type === 'upa', isKronecker(scenario)];
  const counts = {
    clusters: peak('clusters'),
    scatterers: peak('clusters') * peak('scatterers') * (paired ? 2 : 1),
    userScatterers: users.count * peak('userScatterers'),
  };
  const links = users.sees?.flat().length ?? userCount(scenario) * linksPerUser(scenario);
  const entities = counts.scatterers + counts.userScatterers + links;
  atMost('clusters', 'scatterers and links with these users', entities, LIMITS.entities);

  const subPaths = subPathCount(scenario);
  const rays = (peak('scatterers') + 3 * subPaths) * (paired ? peak('scatterers') : 1);
  const shared = scenario.clusters.gains === 'shared';
  if (shared) {
    const { type } = scenario.array;
    const what = `scatterers in a cluster, for shared gains on a ${type.toUpperCase()}`;
    const limit = LIMITS.sharingScatterers[type];
    atMost('clusters.scatterers', what, scenario.clusters.scatterers, limit);
    atMost('birthDeath.scatterers', what, peak('scatterers'), limit);
  }
  const slants = arrayOf(scenario).slants.length;
  // Shared gains also keep each link's vectors, and V and G·V. On a site, G belongs to the cluster.
  const gains = site
    ? (links + Math.min(counts.clusters, links) * site.rays * polarizationCount(users)) *
      rays *
      slants
    : links * rays * (users.coupling === 'full' ? peak('userScatterers') : 1) * (shared ? 4 : 1);
  const { columns, rows } = arrayOf(scenario);
  const length = typicalRegion(scenario);
  const side = planar ? Math.sqrt(length) : length;
  const listed = (scenario.clusters.list ?? []).flatMap(({ region }) => region ?? []);
  const width = Math.max(Math.min(side, columns), ...listed.map((region) => region.columns));
  const height = Math.max(Math.min(side, rows), ...listed.map((region) => region.rows ?? rows));
  const { rangeM, list = [] } = scenario.clusters;
  const spherical = rangeM !== undefined || list.some((cluster) => cluster.rangeM !== undefined);
  const tables =
    peak('scatterers') * (width + height + 16) +
    width * height * (spherical || planar !== paired ? 2 * rays + 5 * subPaths : 1) +
    (scenario.wideband ? 5 * subPaths * subcarrierCount(scenario) : 0);
  const sums = scenario.wideband ? links * subPaths * width * height * slants : 0;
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
