import * as z from 'zod';
import {
  byForm,
  distribution,
  interval,
  list,
  lowerCase,
  mapping,
  named,
  namedOr,
  real,
  UNCOMPILED,
  whole,
} from './fields.js';
import { type ScenarioIssue, isMapping, quoted, ScenarioError, valueAt } from './issues.js';
import { LIMITS, MAX_GAIN_DB } from './limits.js';
import { closest } from './suggest.js';
import type { AntennaArray, PerUser, Scenario } from './types.js';

const antennas = whole(1, LIMITS.antennas);
const spacing = real(1e-6, 1e6);
const angle = distribution(-360, 360);
const spread = real(0, 360);
const speed = real(0, 1e5);
const scatterers = whole(1, LIMITS.scatterers);

const type = named('ula', 'upa');
const polarization = named('single', 'cross').optional();
const elements = { pattern: named('isotropic', 'sector').optional(), polarization };
const ula = mapping({ type, elements: antennas, spacingWavelengths: spacing, ...elements });
const upa = mapping({
  type,
  columns: antennas,
  rows: antennas,
  spacingWavelengths: spacing,
  rowSpacingWavelengths: spacing.optional(),
  ...elements,
}).transform((array) => ({
  ...array,
  rowSpacingWavelengths: array.rowSpacingWavelengths ?? array.spacingWavelengths,
}));

/** The keys of `array` that belong to one type only. */
export const ARRAY_KEYS = { ula: ['elements'], upa: ['columns', 'rows', 'rowSpacingWavelengths'] };

export function isUpa(array: unknown): boolean {
  return isMapping(array) && lowerCase(array.type) === 'upa';
}

const rates = mapping({
  birthRate: real(0, 1e9),
  deathRate: real(1e-9, 1e9),
  coherenceM: real(1e-9, 1e9),
}).nullish();

function perUser(low: number, high: number): z.ZodType<PerUser> {
  const [listed, drawn] = [list(real(low, high), 1, LIMITS.users), distribution(low, high)];
  return byForm<PerUser>([listed, drawn], (value) => (Array.isArray(value) ? listed : drawn));
}

const slope = distribution(0, 1e6);
const range = distribution(1e-3, 1e12);
const coordinate = real(-1e6, 1e6);
const place = whole(0, LIMITS.antennas - 1);
const listedCluster = mapping({
  region: mapping({
    firstColumn: place,
    columns: antennas,
    firstRow: place.optional(),
    rows: antennas.optional(),
  }).optional(),
  azimuthDeg: angle.optional(),
  elevationDeg: angle.optional(),
  spreadDeg: spread.optional(),
  slope: slope.optional(),
  rangeM: range.optional(),
  footprint: mapping({ xM: coordinate, yM: coordinate }).optional(),
});

const point = list(coordinate, 2, 3);
const places = {
  area: mapping({ xM: interval(1e-3, 1e6), yM: interval(-1e6, 1e6), zM: coordinate }),
  positions: list(point, 1, LIMITS.users).optional(),
  headingDeg: angle,
  pathLoss: mapping({ exponent: real(0, 6), referenceM: real(1e-3, 1e4) }).optional(),
};

/** The keys that move from `lineOfSight` to `site`, if there is one. */
const PLACE_KEYS = Object.keys(places);

const routes = list(list(point, 1, LIMITS.waypoints), 1, LIMITS.users);
const site = mapping({
  ...places,
  // A file's name has been replaced by its points before this is checked.
  routes: byForm([routes, z.string()], () => routes).optional(),
  footprintM: real(1e-3, 1e6),
  edgeM: real(0, 1e6).optional(),
  rays: whole(1, LIMITS.groundRays),
  shadowingDb: real(0, 50),
}).transform((given) => ({ ...given, edgeM: given.edgeM ?? given.footprintM / 2 }));
const kFactorDb = real(-200, 200);

const keys = mapping({
  seed: whole(0, Number.MAX_SAFE_INTEGER),
  carrierHz: real(1e6, 1e15),
  snrDb: real(-200, 200),
  normalization: named('total', 'per-antenna'),
  pilotFraction: real(0, 1),
  array: byForm([ula, upa], (array) => (isUpa(array) ? upa : ula) as z.ZodType<AntennaArray>),
  users: mapping({
    count: whole(1, LIMITS.users),
    visibleClusters: whole(1, LIMITS.clusters),
    scatterers,
    scattererSpacingWavelengths: spacing,
    azimuthDeg: angle,
    elevationDeg: angle,
    spreadDeg: spread,
    speedMps: speed,
    coupling: named('keyhole', 'full'),
    sees: list(list(whole(0, LIMITS.clusters - 1), 0, LIMITS.clusters), 1, LIMITS.users).optional(),
    gainsDb: perUser(-MAX_GAIN_DB, MAX_GAIN_DB).optional(),
    antennas: whole(1, LIMITS.users).optional(),
    polarization,
  }),
  clusters: mapping({
    count: whole(1, LIMITS.clusters),
    scatterers,
    azimuthDeg: angle,
    elevationDeg: angle,
    spreadDeg: spread,
    speedMps: speed,
    region: mapping({ antennas: namedOr(['all', 'birth-death'], distribution(0, 1e6)) }),
    taper: mapping({
      slope,
      unit: named('decades-per-wavelength', 'db-per-metre'),
    }),
    list: list(listedCluster, 1, LIMITS.clusters).optional(),
    rangeM: range.optional(),
    gains: named('per-user', 'shared').optional(),
    xprDb: distribution(-MAX_GAIN_DB, MAX_GAIN_DB).optional(),
  }),
  birthDeath: mapping({ clusters: rates, scatterers: rates, userScatterers: rates }).transform(
    (given) =>
      given.userScatterers === undefined && given.scatterers
        ? { ...given, userScatterers: { ...given.scatterers } }
        : given,
  ),
  evolution: mapping({
    axis: named('time', 'array', 'independent'),
    stepSeconds: real(1e-12, 1e6),
    fadeSeconds: real(0, 1e6),
    warmupSteps: namedOr(['users'], whole(0, 1e9)).optional(),
    start: named('initial', 'settled').optional(),
  }),
  site: site.optional(),
  lineOfSight: mapping({ kFactorDb, ...places }).optional(),
  wideband: mapping({
    subcarriers: whole(1, LIMITS.subcarriers),
    spacingHz: real(1e-3, 1e12),
    delaySpreadSeconds: real(0, 1),
    clusterPaths: whole(1, LIMITS.clusterPaths).optional(),
    clusterSpreadSeconds: real(0, 1).optional(),
  }).optional(),
  radio: mapping({
    carrierOffsetHz: perUser(-1e12, 1e12),
    timingOffsetSeconds: perUser(0, 1e3),
  }).optional(),
  csi: mapping({
    ageSeconds: real(0, 1e6),
    pilots: whole(1, 1e9).optional(),
    pilotSnrDb: namedOr(['perfect'], real(-200, 200)).optional(),
    earliestSeconds: real(-1e6, 0).optional(),
  }).optional(),
});

export const schema: z.ZodType<Scenario> = keys;
const siteSchema = keys.extend({ lineOfSight: mapping({ kFactorDb }).optional() });

/** Checks each key of a document that already has the defaults merged in. */
export function parseScenario(document: unknown): Scenario {
  const onSite = valueAt(document, ['site']) !== undefined;
  const result = (onSite ? siteSchema : schema).safeParse(document, UNCOMPILED);
  if (result.success) return result.data as Scenario;
  throw new ScenarioError(result.error.issues.flatMap(issuesOf));
}

function issuesOf(issue: z.core.$ZodIssue): ScenarioIssue[] {
  const path = issue.path as (string | number)[];
  if (issue.code !== 'unrecognized_keys') {
    return [{ path, message: `${path.join('.') || 'a scenario'} ${issue.message}` }];
  }
  const known = issue.message.split(', ');
  const dotted = (key: string): string => quoted([...path, key].join('.'));
  const advice = (key: string): string => {
    const owner = Object.entries(ARRAY_KEYS).find(([, keys]) => keys.includes(key));
    if (path[0] === 'array' && owner) return `it needs array.type: ${owner[0]}`;
    if (path.join() === 'lineOfSight' && PLACE_KEYS.includes(key))
      return `with a site, it is called "site.${key}"`;
    if (key === 'extends')
      return 'it can stand only at the top of a scenario, and not in a setting';
    if (/^\d+$/.test(key)) return 'write decimals with a point, not a comma';
    if (key.includes('.')) return 'nest the keys instead of joining them with dots';
    const guess = closest(key, known);
    return guess ? `did you mean ${dotted(guess)}?` : `the keys here are ${issue.message}`;
  };
  return issue.keys.map((key) => ({
    path: [...path, key],
    message: `unknown key ${dotted(key)}; ${advice(key)}`,
  }));
}
