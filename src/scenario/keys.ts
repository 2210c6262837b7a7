// Every key of a scenario, with its label, its range and its default. The defaults are Table 3 of
// Guerra and Abrão, as printed. docs/reference/scenarios.md explains them.
import type { z } from 'zod';
import type { AntennaArray } from '../array/geometry.js';
import type { Polarization } from '../array/patterns.js';
import { DEFAULT_SEED } from './default-seed.js';
import {
  byForm,
  distribution,
  type Distribution,
  interval,
  list,
  lowerCase,
  name,
  named,
  namedOr,
  orFileName,
  perUser,
  real,
  whole,
} from './fields.js';
import { isMapping, valueAt } from './issues.js';
import {
  absent,
  flattened,
  key,
  type Key,
  optional,
  section,
  switchable,
  type Values,
  withDefaults,
  withItems,
} from './key.js';
import { LIMITS, MAX_GAIN_DB } from './limits.js';

const antennas = whole(1, LIMITS.antennas);
const spacing = real(1e-6, 1e6);
const angle = distribution(-360, 360);
const spread = real(0, 360);
const speed = real(0, 1e5);
const scatterers = whole(1, LIMITS.scatterers);
const polarization: z.ZodType<Polarization> = named('single', 'cross');
const slope = distribution(0, 1e6);
const range = distribution(1e-3, 1e12);
const coordinate = real(-1e6, 1e6);
const point = list(coordinate, 2, 3);
const place = whole(0, LIMITS.antennas - 1);
const HALF_SPACE: Distribution = { uniform: [-90, 90] };

const type = key('Array type', named('ula', 'upa'), 'ula');
const spacingWavelengths = key('Element spacing (wavelengths)', spacing, 0.5);
const ELEMENT = {
  pattern: optional('Element pattern', named('isotropic', 'sector'), 'isotropic'),
  polarization: optional('Array polarization', polarization, 'single'),
};
const ula = section('Array', {
  type,
  elements: key('Array elements', antennas, 256),
  spacingWavelengths,
  ...ELEMENT,
});
const upa = section(
  'Array',
  {
    type,
    columns: key('Array columns', antennas, 16),
    rows: key('Array rows', antennas, 16),
    spacingWavelengths,
    rowSpacingWavelengths: optional('Row spacing (wavelengths)', spacing),
    ...ELEMENT,
  },
  (given) => ({
    ...given,
    rowSpacingWavelengths: given.rowSpacingWavelengths ?? given.spacingWavelengths,
  }),
);

/** The keys of `array` that belong to one type only. */
export const ARRAY_KEYS = {
  ula: Object.keys(ula.keys!).filter((name) => !upa.keys![name]),
  upa: Object.keys(upa.keys!).filter((name) => !ula.keys![name]),
};

export function isUpa(array: unknown): boolean {
  return isMapping(array) && lowerCase(array.type) === 'upa';
}

const array: Key<AntennaArray, false> = {
  ...key(
    'Array',
    byForm([ula.field, upa.field], (value) => (isUpa(value) ? upa : ula).field as z.ZodType<never>),
  ),
  keys: { ...ula.keys, ...upa.keys },
  keysFor: (value) => (isUpa(value) ? upa : ula).keys!,
};

const USERS = {
  count: key('Users', whole(1, LIMITS.users), 16),
  visibleClusters: key('Clusters that a user sees', whole(1, LIMITS.clusters), 4),
  scatterers: key('Scatterers per user', scatterers, 5),
  scattererSpacingWavelengths: key("Spacing of a user's scatterers (wavelengths)", spacing, 5),
  azimuthDeg: key('User azimuth (degrees)', angle, HALF_SPACE),
  elevationDeg: key('User elevation (degrees)', angle, HALF_SPACE),
  spreadDeg: key('Angular spread at a user (degrees)', spread, 135),
  /** The default gives 50 Hz of Doppler. */
  speedMps: key('User speed (m/s)', speed, 5.7652),
  coupling: key('Coupling', named('keyhole', 'full'), 'keyhole'),
  /** For each user, the clusters that it sees, instead of `visibleClusters` random ones. */
  sees: withItems(
    optional(
      'Clusters that users see',
      list(list(whole(0, LIMITS.clusters - 1), 0, LIMITS.clusters), 1, LIMITS.users),
    ),
    'Clusters that user # sees',
  ),
  gainsDb: withItems(
    switchable(
      key<Distribution | readonly number[]>('User gain (dB)', perUser(-MAX_GAIN_DB, MAX_GAIN_DB)),
    ),
    'Gain of user # (dB)',
  ),
  /** On a site: a terminal's antennas, half a wavelength apart along y. */
  antennas: optional('Antennas per terminal', whole(1, LIMITS.users), 1),
  polarization: optional('User polarization', polarization, 'single'),
};

const LISTED_CLUSTER = {
  /** Antennas counted from 0. On a UPA it has every row, unless it says which. */
  region: absent(
    section('Region of cluster #', {
      firstColumn: key('First column of cluster #', place),
      columns: key('Columns of cluster #', antennas),
      firstRow: optional('First row of cluster #', place),
      rows: optional('Rows of cluster #', antennas),
    }),
  ),
  azimuthDeg: optional('Azimuth of cluster # (degrees)', angle),
  elevationDeg: optional('Elevation of cluster # (degrees)', angle),
  spreadDeg: optional('Angular spread of cluster # (degrees)', spread),
  slope: optional('Taper slope of cluster #', slope),
  rangeM: optional('Range of cluster # (m)', range),
  /** On a site: the centre of its disc. */
  footprint: absent(
    section('Footprint of cluster #', {
      xM: key('Footprint of cluster #, x (m)', coordinate),
      yM: key('Footprint of cluster #, y (m)', coordinate),
    }),
  ),
};

/** One of the clusters at the start. What it leaves out follows the keys of `clusters`. */
export interface ListedCluster extends Values<typeof LISTED_CLUSTER> {}

const listed: Key<ListedCluster> = section('Cluster #', LISTED_CLUSTER);

const CLUSTERS = {
  count: key('Clusters', whole(1, LIMITS.clusters), 20),
  scatterers: key('Scatterers per cluster', scatterers, 31),
  azimuthDeg: key('Cluster azimuth (degrees)', angle, HALF_SPACE),
  elevationDeg: key('Cluster elevation (degrees)', angle, HALF_SPACE),
  spreadDeg: key('Angular spread of a cluster (degrees)', spread, 157.5),
  /** The default gives 5 Hz of Doppler. */
  speedMps: key('Cluster speed (m/s)', speed, 0.57652),
  region: section('Visibility region', {
    antennas: key(
      'Visibility region (antennas)',
      namedOr(['all', 'birth-death'], distribution(0, 1e6)),
      { lognormal: { median: 50, sigma: 0.2 } },
    ),
  }),
  taper: section('Taper', {
    slope: key('Taper slope', slope, { lognormal: { median: 2.01375, sigma: 0.8 } }),
    unit: key(
      'Unit of the taper',
      named('decades-per-wavelength', 'db-per-metre'),
      'decades-per-wavelength',
    ),
  }),
  list: { ...optional('Listed clusters', list(listed.field, 1, LIMITS.clusters)), item: listed },
  /** Without it, waves are plane. */
  rangeM: switchable(key('Cluster range (m)', range)),
  /** Whether each user has a G of its own in eq. 4. */
  gains: optional('Scattering gains', named('per-user', 'shared'), 'per-user'),
  /** The default is that of TR 38.901, for urban microcells without a line of sight. */
  xprDb: optional('Cross-polarization ratio (dB)', distribution(-MAX_GAIN_DB, MAX_GAIN_DB), {
    normal: { mean: 8, sigma: 3 },
  }),
};

/** λ_g, λ_r and D of eq. 19, eq. 20, eq. 21 and eq. 22. */
export interface BirthDeathRates {
  readonly birthRate: number;
  readonly deathRate: number;
  readonly coherenceM: number;
}

/** A population that is absent or null stays fixed. */
function population(who: string): Key<BirthDeathRates | null, true> {
  const rates = section(`Birth and death of ${who}`, {
    birthRate: key(`Birth rate of ${who}`, real(0, 1e9)),
    deathRate: key(`Death rate of ${who}`, real(1e-9, 1e9)),
    coherenceM: key(`Coherence distance of ${who} (m)`, real(1e-9, 1e9)),
  });
  return absent({ ...rates, field: rates.field.nullable() });
}

const BIRTH_DEATH = {
  clusters: population('clusters'),
  scatterers: population("clusters' scatterers"),
  userScatterers: population("users' scatterers"),
};

const EVOLUTION = {
  axis: key('Axis', named('time', 'array', 'independent'), 'time'),
  stepSeconds: key('Time step (s)', real(1e-12, 1e6), 0.001),
  fadeSeconds: key('Time of a birth or death (s)', real(0, 1e6), 0.05),
  /** On the independent axis, after an `initial` start; 0 if left out. */
  warmupSteps: optional('Warm-up steps', namedOr(['users'], whole(0, 1e9))),
  /** The populations begin at the stated counts, or in their stationary state; `initial` if left out. */
  start: optional('Start', named('initial', 'settled')),
};

export const PLACES = {
  area: section("Users' area", {
    xM: key("Users' range of x (m)", interval(1e-3, 1e6), [5, 50]),
    yM: key("Users' range of y (m)", interval(-1e6, 1e6), [-25, 25]),
    zM: key('User height (m)', coordinate, 0),
  }),
  /** Each user's x, y and perhaps z at time 0. Without them, users are drawn in the area. */
  positions: withItems(
    switchable(key('User positions (m)', list(point, 1, LIMITS.users))),
    'Position of user # (m)',
    'Position of user #, coordinate # (m)',
  ),
  /** From the x axis towards the y axis. */
  headingDeg: key('User heading (degrees)', angle, { uniform: [-180, 180] }),
  pathLoss: switchable(
    section('Path loss', {
      exponent: key('Path-loss exponent', real(0, 6), 2),
      referenceM: key('Reference distance of the path loss (m)', real(1e-3, 1e4), 10),
    }),
  ),
};

/** Where the users are. The antennas lie at x = 0, from the origin along y and z. */
export interface Places extends Values<typeof PLACES> {}

/** Waypoints, each as x, y and perhaps z. */
export type Route = readonly (readonly number[])[];

const routes: z.ZodType<readonly Route[]> = list(list(point, 1, LIMITS.waypoints), 1, LIMITS.users);

const SITE = {
  ...PLACES,
  /** Instead of `positions`: each user's route, which it walks there and back. */
  routes: withItems(
    // A file's name has been replaced by its points before this is checked.
    switchable(key('Routes', orFileName(routes))),
    'Route #',
    'Route #, waypoint #',
    'Route #, waypoint #, coordinate # (m)',
  ),
  footprintM: key('Radius of a footprint (m)', real(1e-3, 1e6), 24.5),
  /** The width of the rim, inside that radius, over which a cluster fades. */
  edgeM: optional('Rim of a footprint (m)', real(0, 1e6)),
  /** The plane waves by which a cluster reaches the ground. */
  rays: key('Ground rays per cluster', whole(1, LIMITS.groundRays), 31),
  /** The standard deviation of a cluster's strength. */
  shadowingDb: key('Shadowing (dB)', real(0, 50), 0),
};

/** Each cluster reaches the users within a disc on the ground, which is its footprint. */
export interface Site extends Values<typeof SITE> {
  readonly edgeM: number;
}

const DIRECT_RAY = { kFactorDb: key('Rician K-factor (dB)', real(-200, 200), 10) };

/** On a site it has only `kFactorDb`, and the site has the rest. */
export interface LineOfSight extends Places {
  readonly kFactorDb: number;
}

const WIDEBAND = {
  subcarriers: key('Subcarriers', whole(1, LIMITS.subcarriers), 64),
  spacingHz: key('Subcarrier spacing (Hz)', real(1e-3, 1e12), 120e3),
  delaySpreadSeconds: key('Delay spread (s)', real(0, 1), 300e-9),
  clusterPaths: optional('Sub-paths per cluster', whole(1, LIMITS.clusterPaths), 1),
  /** The mean of a sub-path's delay behind its cluster. */
  clusterSpreadSeconds: optional('Delay spread within a cluster (s)', real(0, 1), 0),
};

const RADIO = {
  carrierOffsetHz: withItems(
    key('Carrier offset (Hz)', perUser(-1e12, 1e12), 0),
    'Carrier offset of user # (Hz)',
  ),
  timingOffsetSeconds: withItems(
    key('Timing offset (s)', perUser(0, 1e3), 0),
    'Timing offset of user # (s)',
  ),
};

const CSI = {
  ageSeconds: key('Age of the channel estimate (s)', real(0, 1e6), 0),
  /** As many as users, if left out. */
  pilots: optional('Pilots', whole(1, 1e9)),
  /** `snrDb`, if left out. */
  pilotSnrDb: optional('Pilot SNR (dB)', namedOr(['perfect'], real(-200, 200))),
  /** On the time axis, no estimate is of a time before this. If left out, each has its full age. */
  earliestSeconds: optional('Time of the earliest estimate (s)', real(-1e6, 0)),
};

const KEYS = {
  /** The channel model, by the name under which src/models/registry.ts has it. */
  model: optional('Model', name(), 'double-scattering'),
  seed: key('Seed', whole(0, Number.MAX_SAFE_INTEGER), DEFAULT_SEED),
  carrierHz: key('Carrier frequency (Hz)', real(1e6, 1e15), 2.6e9),
  snrDb: key('SNR (dB)', real(-200, 200), 30),
  normalization: key('Normalization', named('total', 'per-antenna'), 'total'),
  pilotFraction: key('Share of time for pilots', real(0, 1), 0.2),
  array,
  users: section('User settings', USERS),
  clusters: section('Cluster settings', CLUSTERS),
  birthDeath: section('Birth and death', BIRTH_DEATH, (given) =>
    given.userScatterers === undefined && given.scatterers
      ? { ...given, userScatterers: { ...given.scatterers } }
      : given,
  ) as Key<Values<typeof BIRTH_DEATH>, false>,
  evolution: section('Evolution', EVOLUTION),
  site: switchable<Site>(
    section('Site', SITE, (given) => ({ ...given, edgeM: given.edgeM ?? given.footprintM / 2 })),
  ),
  lineOfSight: switchable<LineOfSight>(section('Line of sight', { ...DIRECT_RAY, ...PLACES })),
  wideband: switchable(section('Wideband', WIDEBAND)),
  /** Each user's radio. It acts on waveforms only, and leaves H and the paths as they are. */
  radio: switchable(section('Radio offsets', RADIO)),
  csi: switchable(section('Channel estimates', CSI)),
};

/** A checked scenario with every default filled in. */
export interface Scenario extends Values<typeof KEYS> {}

export const ROOT: Key = section('Scenario', KEYS);

const ROOT_ON_SITE = section('Scenario', {
  ...KEYS,
  lineOfSight: switchable(section('Line of sight', DIRECT_RAY)),
});

export function rootFor(document: unknown): Key {
  return valueAt(document, ['site']) === undefined ? ROOT : ROOT_ON_SITE;
}

/** By dotted name. */
export const ALL_KEYS = new Map(flattened(ROOT));

export const DEFAULTS = withDefaults(ROOT, {}) as Scenario;
