// Which keys of a scenario have no effect on what it is used for, and why.
import {
  arrayOf,
  birthDeathProcessOf,
  hasBirthAndDeath,
  hasDopplers,
  isInTime,
  isPolarized,
  isSettled,
  placesOf,
  subcarrierCount,
  warmupStepsOf,
} from './derived.js';
import { greatestDopplerHz, usersMove } from './doppler.js';
import { valueAt } from './issues.js';
import { DEFAULTS } from './keys.js';
import { withValue } from './merge.js';
import { type ListedCluster, type PopulationName, POPULATIONS, type Scenario } from './types.js';

/**
 * `any` is a stream or a file, from which waveforms may yet be made. `trials` yield only statistics,
 * and `paths` only gains and delays. A `waveform` is one without beams.
 */
export type Use = 'any' | 'frames' | 'trials' | 'paths' | 'waveform' | 'beams';

/** Its keys have no effect if it `holds`. The reason follows the word "since". */
type Rule = readonly [holds: unknown, keys: readonly string[], reason: string];

const ratesOf = (population: PopulationName): string => `birthDeath.${population}`;

function usersRules(scenario: Scenario): Rule[] {
  const { site, users, clusters, array, evolution } = scenario;
  const linkShape = ['users.azimuthDeg', 'users.elevationDeg', 'users.spreadDeg'];
  const mostSeen = Math.max(
    ...(users.sees?.map(({ length }) => length) ?? [users.visibleClusters]),
  );
  // To see just as many as there are is a choice, unless the default does that too.
  const seesAll =
    users.visibleClusters >=
    clusters.count + Number(clusters.count > DEFAULTS.users.visibleClusters);
  // The spacing is also the length of the paper's step.
  const stepping =
    (evolution.axis !== 'time' &&
      (birthDeathProcessOf(scenario, 'scatterers') ||
        birthDeathProcessOf(scenario, 'userScatterers'))) ||
    (evolution.axis === 'array' && placesOf(scenario));
  if (!stepping) linkShape.push('users.scattererSpacingWavelengths');
  return [
    [
      site,
      [...linkShape, 'users.scatterers', 'users.coupling', ratesOf('userScatterers')],
      'users on a site have no scatterers of their own',
    ],
    [
      site,
      ['users.visibleClusters'],
      'a user on a site sees the clusters whose footprints it is in',
    ],
    [site, ['clusters.gains'], "users on a site always share a cluster's gains"],
    [users.sees, ['users.visibleClusters'], 'users.sees says which clusters each user sees'],
    [
      seesAll && !birthDeathProcessOf(scenario, 'clusters'),
      ['users.visibleClusters'],
      'every user already sees all of clusters.count',
    ],
    [
      mostSeen <= 1 && clusters.gains !== 'shared' && evolution.axis !== 'time',
      linkShape,
      "a user's only cluster carries all its power, however strong their link is",
    ],
    [
      array.type === 'ula',
      [
        'users.elevationDeg',
        'clusters.elevationDeg',
        ...(clusters.list ?? []).map((_, i) => `clusters.list.${i}.elevationDeg`),
      ],
      'only a upa has elevations',
    ],
  ];
}

function clustersRules(scenario: Scenario): Rule[] {
  const { clusters } = scenario;
  const { list = [] } = clusters;
  const allListed = list.length === clusters.count && !birthDeathProcessOf(scenario, 'clusters');
  const listedKeys: Partial<Record<keyof ListedCluster, string>> = {
    region: 'clusters.region',
    azimuthDeg: 'clusters.azimuthDeg',
    elevationDeg: 'clusters.elevationDeg',
    spreadDeg: 'clusters.spreadDeg',
    slope: 'clusters.taper.slope',
    rangeM: 'clusters.rangeM',
  };
  return [
    [
      allListed,
      Object.entries(listedKeys)
        .filter(([own]) => list.every((cluster) => own in cluster))
        .map(([, key]) => key),
      'every cluster has its own in clusters.list',
    ],
    [
      clusters.taper.slope === 0 && !list.some(({ slope }) => slope),
      ['clusters.taper.unit'],
      'clusters.taper.slope is 0',
    ],
    [!isPolarized(scenario), ['clusters.xprDb'], 'no port is crossed'],
    [arrayOf(scenario).rows === 1, ['array.rowSpacingWavelengths'], 'the array has one row'],
  ];
}

function evolutionRules(scenario: Scenario): Rule[] {
  const { axis, start } = scenario.evolution;
  const turnsOver = (name: PopulationName): boolean => Boolean(birthDeathProcessOf(scenario, name));
  const settled = start === 'settled';
  // The clusters' death rate and coherence distance may also set the sizes of their regions.
  const sizing = scenario.clusters.region.antennas === 'birth-death';
  const keysOf = (name: PopulationName): string =>
    name === 'clusters' && sizing ? 'birthDeath.clusters.birthRate' : ratesOf(name);
  const ageing = turnsOver('clusters') && turnsOver('scatterers');
  const timeless = POPULATIONS.filter((name) =>
    name === 'userScatterers' ? true : !ageing && !(name === 'clusters' && sizing),
  );
  const steadyCount = (name: PopulationName): string =>
    `evolution.start is settled, and the mean count is then birthRate/deathRate of ${ratesOf(name)}`;
  return [
    [isSettled(scenario, 'clusters'), ['clusters.count'], steadyCount('clusters')],
    [isSettled(scenario, 'userScatterers'), ['users.scatterers'], steadyCount('userScatterers')],
    // In time it also sets the strength of a link.
    [
      isSettled(scenario, 'scatterers') && (!isInTime(scenario) || scenario.site),
      ['clusters.scatterers'],
      steadyCount('scatterers'),
    ],
    [
      axis === 'independent' && !settled && warmupStepsOf(scenario) === 0,
      POPULATIONS.map(keysOf),
      'each trial has the populations of the start; set evolution.start to settled, or give evolution.warmupSteps',
    ],
    [
      axis === 'time',
      POPULATIONS.filter((name) => !turnsOver(name)).map(keysOf),
      'clusters age at clusters.speedMps and scatterers at users.speedMps, and that speed is 0',
    ],
    [
      axis === 'independent' && settled,
      timeless.map((name) => `${ratesOf(name)}.coherenceM`),
      'a settled trial has the same counts however fast they turn over',
    ],
    [
      !hasBirthAndDeath(scenario),
      ['evolution.start', 'evolution.warmupSteps', 'evolution.fadeSeconds'],
      'nothing is born or dies without birthDeath',
    ],
    [axis !== 'independent', ['evolution.warmupSteps'], 'only the independent axis has a warm-up'],
    [settled, ['evolution.warmupSteps'], 'evolution.start is settled'],
    [axis !== 'time', ['evolution.fadeSeconds', 'csi.earliestSeconds'], 'it needs the time axis'],
  ];
}

function motionRules(scenario: Scenario): Rule[] {
  const { site, users, csi, evolution } = scenario;
  const section = site ? 'site' : 'lineOfSight';
  const still = !hasDopplers(scenario);
  const stopped = evolution.axis !== 'array' && (still || users.speedMps === 0);
  // A trial finds a walker anywhere on its route, and one who stands at the start of it.
  const atStart = site?.routes && evolution.axis === 'independent' && users.speedMps === 0;
  return [
    [
      still,
      ['clusters.speedMps', ...(atStart ? [] : ['users.speedMps'])],
      'off the time axis, nothing moves unless an estimate ages by csi.ageSeconds',
    ],
    [
      !usersMove(scenario) && !(evolution.axis === 'time' && scenario.birthDeath.scatterers),
      ['users.speedMps'],
      'no user has anywhere to go',
    ],
    [site?.routes, ['site.headingDeg'], 'the users follow site.routes'],
    [stopped, [`${section}.headingDeg`], 'the users do not move'],
    [
      stopped && !site && placesOf(scenario)?.positions,
      ['lineOfSight.area.xM', 'lineOfSight.area.yM'],
      'the users stay at lineOfSight.positions',
    ],
    [
      (site?.routes?.flat() ?? placesOf(scenario)?.positions)?.every(({ length }) => length === 3),
      [`${section}.area.zM`],
      'every user has a z of its own',
    ],
    [
      greatestDopplerHz(scenario) === 0 &&
        !(evolution.axis === 'time' && hasBirthAndDeath(scenario)),
      ['csi.ageSeconds'],
      'nothing moves',
    ],
    [!csi?.ageSeconds, ['csi.earliestSeconds'], 'csi.ageSeconds is 0'],
    [csi?.pilotSnrDb === 'perfect', ['csi.pilots'], 'csi.pilotSnrDb is perfect'],
  ];
}

/** Whether anything is measured in metres. All else is in wavelengths. */
function hasLengths(scenario: Scenario): boolean {
  const { clusters, evolution } = scenario;
  const turnsOver = (name: PopulationName): unknown => birthDeathProcessOf(scenario, name);
  return Boolean(
    placesOf(scenario) ||
    hasDopplers(scenario) ||
    clusters.taper.unit === 'db-per-metre' ||
    clusters.region.antennas === 'birth-death' ||
    [clusters, ...(clusters.list ?? [])].some(({ rangeM }) => rangeM !== undefined) ||
    (evolution.start === 'settled'
      ? turnsOver('clusters') && turnsOver('scatterers')
      : hasBirthAndDeath(scenario) && warmupStepsOf(scenario) > 0),
  );
}

function useRules(scenario: Scenario, use: Use): Rule[] {
  const { site, lineOfSight, wideband } = scenario;
  const narrow = subcarrierCount(scenario) === 1;
  const trials = use === 'trials';
  return [
    [
      trials || use === 'frames' || use === 'paths',
      ['radio'],
      "a radio's offsets act only on waveforms, and not on H, the SINR or a link block",
    ],
    [use === 'paths', ['snrDb', 'csi'], 'it changes neither the paths nor their covariance'],
    [use === 'waveform', ['csi'], 'only beams are made from the estimate'],
    [narrow, ['wideband.spacingHz'], 'wideband.subcarriers is 1'],
    [trials && narrow, ['wideband'], 'delays do not change H on a single subcarrier'],
    [
      !wideband?.clusterSpreadSeconds,
      ['wideband.clusterPaths'],
      'sub-paths share one delay without wideband.clusterSpreadSeconds',
    ],
    [
      trials && scenario.users.sees,
      ['clusters.count'],
      'only the clusters in users.sees are heard',
    ],
    [trials, ['evolution.stepSeconds'], 'trials are independent worlds, with no time between them'],
    [
      trials && !hasLengths(scenario),
      ['carrierHz'],
      'every length in these trials is in wavelengths, as is the taper unless clusters.taper.unit is db-per-metre',
    ],
    [
      trials && !lineOfSight && !site?.pathLoss,
      ['site.area.zM'],
      "a user's height matters only to a line of sight and to path loss",
    ],
  ];
}

/** The keys that the scenario has to no effect, each with the reason. A key may be a whole section. */
export function idleKeys(scenario: Scenario, use: Use): Map<string, string> {
  const idle = new Map<string, string>();
  const rules = [usersRules, clustersRules, evolutionRules, motionRules, useRules];
  for (const [holds, keys, reason] of rules.flatMap((rulesOf) => rulesOf(scenario, use))) {
    for (const key of holds ? keys : [])
      if (!idle.has(key) && valueAt(scenario, key.split('.')) != null) idle.set(key, reason);
  }
  return idle;
}

/** Two scenarios give the same result if these are deeply equal. */
export function effectiveKeys(scenario: Scenario, use: Use): unknown {
  // Removing a section first would bring it back, empty, for the sake of its keys.
  const longestFirst = [...idleKeys(scenario, use).keys()].sort((a, b) => b.length - a.length);
  return longestFirst.reduce<unknown>(
    (rest, key) => withValue(rest, key.split('.'), undefined),
    scenario,
  );
}
