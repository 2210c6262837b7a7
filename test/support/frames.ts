import { from } from 'rxjs';
import { evolve, loadScenario, measure, paper, synthesize } from '../../src/index.js';
import { range } from './stats.js';

export function collect(observable) {
  const values = [];
  let failure;
  observable.subscribe({
    next: (value) => values.push(value),
    error: (error) => (failure = error),
  });
  if (failure) throw failure;
  return values;
}

export const worldsOf = (scenario, indices) => collect(from(indices).pipe(evolve(scenario)));

export const channelsOf = (scenario, indices) =>
  collect(from(indices).pipe(evolve(scenario), synthesize()));

export const framesOf = (scenario, indices, options = {}) =>
  collect(from(indices).pipe(evolve(scenario), synthesize(), measure(options)));

export const indicesOf = (frames) => frames.map(({ index }) => index);

export const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

/** A frame with H as text, which is equal only if every bit is. */
export const exact = (frame) => ({ ...frame, H: bytesOf(frame.H).toString('base64') });

/** A user's column of H as [re, im] pairs. */
export function columnOf({ H, antennas, users }, user) {
  return Array.from({ length: antennas }, (_, m) => [
    H[2 * (m * users + user)],
    H[2 * (m * users + user) + 1],
  ]);
}

/** H on one subcarrier. */
export const subcarrierOf = ({ H, subcarriers }, n) =>
  H.subarray((n * H.length) / subcarriers, ((n + 1) * H.length) / subcarriers);

/** A complex array as [re, im] pairs. */
export const entriesOf = (H) => range(H.length / 2).map((i) => [H[2 * i], H[2 * i + 1]]);

export const powerOf = (column) => column.reduce((total, [re, im]) => total + re * re + im * im, 0);

/** a·conj(b) */
export const timesConjugate = ([ar, ai], [br, bi]) => [ar * br + ai * bi, ai * br - ar * bi];

/** Σ a·conj(b) */
export const innerProduct = (a, b) =>
  a.map((entry, m) => timesConjugate(entry, b[m])).reduce(([p, q], [r, s]) => [p + r, q + s]);

export async function take(iterable, count = Infinity) {
  const items = [];
  for await (const item of iterable) if (items.push(item) === count) break;
  return items;
}

/** In metres, at the default carrier. */
export const WAVELENGTH = 299_792_458 / 2.6e9;

/** A small world in which everything is born and dies within a second. */
export const BUSY = {
  array: { elements: 24 },
  users: { count: 4, visibleClusters: 2, scatterers: 2 },
  clusters: { count: 4, scatterers: 3, region: { antennas: 12 }, taper: { unit: 'db-per-metre' } },
  birthDeath: {
    clusters: { birthRate: 24, deathRate: 8, coherenceM: 1 },
    scatterers: { birthRate: 2, deathRate: 1, coherenceM: 1 },
  },
};

export const BUSY_UPA = {
  ...BUSY,
  array: { type: 'upa', columns: 6, rows: 4 },
  users: { ...BUSY.users, coupling: 'full' },
};

/** Users at given positions, with the direct ray alone unless `set` lowers the Rician factor. */
export const inSight = (positions, set = {}) =>
  loadScenario({ lineOfSight: { kFactorDb: 200, positions } }, set);

/** The product of complex matrices stored by rows, by its definition. */
export function multiply(a, b, inner) {
  const [rows, columns] = [a.length / (2 * inner), b.length / (2 * inner)];
  const out = new Float64Array(2 * rows * columns);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < inner; k++) {
      const [re, im] = a.subarray(2 * (row * inner + k));
      for (let t = 0, from = 2 * k * columns, to = 2 * row * columns; t < 2 * columns; t += 2) {
        out[to + t] += re * b[from + t] - im * b[from + t + 1];
        out[to + t + 1] += re * b[from + t + 1] + im * b[from + t];
      }
    }
  }
  return out;
}

/** The variance of the interference between users 0 and 1. */
export const eq35 = (world) =>
  paper.interferenceVariance(...[0, 1].map((user) => paper.userCovariance(world, user)));

/** The mean of |a − b|² over complex entries. */
export function meanSquaredGap(a, b) {
  let total = a.length === b.length ? 0 : NaN;
  for (let i = 0; i < a.length; i++) total += (a[i] - b[i]) ** 2;
  return (2 * total) / a.length;
}

/** Everything that goes beyond the paper, at once. */
export const EVERYTHING = {
  ...BUSY_UPA,
  users: { ...BUSY_UPA.users, gainsDb: { normal: { mean: 0, sigma: 3 } } },
  clusters: { ...BUSY.clusters, rangeM: { uniform: [0.5, 3] } },
  lineOfSight: {
    kFactorDb: -3,
    area: { xM: [2, 5], yM: [-1, 2] },
    pathLoss: { exponent: 2, referenceM: 3 },
  },
  wideband: { subcarriers: 3, spacingHz: 1e6 },
  csi: { ageSeconds: 0.0025 },
};

export const SHARED = { 'clusters.gains': 'shared' };

/** A small site, whose users cross a footprint in a tenth of a second. */
export const BUSY_SITE = {
  ...BUSY,
  site: { area: { xM: [2, 4], yM: [-1, 1] }, footprintM: 0.9, rays: 5, shadowingDb: 6 },
  clusters: { ...BUSY.clusters, count: 14 },
  birthDeath: { ...BUSY.birthDeath, clusters: { birthRate: 112, deathRate: 8, coherenceM: 1 } },
};

/** A site with real antennas, and all that goes with a site. */
export const FULL_SITE = {
  ...BUSY_SITE,
  site: { ...BUSY_SITE.site, pathLoss: { exponent: 3, referenceM: 3 } },
  array: { type: 'upa', columns: 5, rows: 3, pattern: 'sector', polarization: 'cross' },
  users: { count: 2, antennas: 2, polarization: 'cross', gainsDb: [0, -3] },
  clusters: { ...BUSY_SITE.clusters, rangeM: { uniform: [0.5, 3] } },
  lineOfSight: { kFactorDb: -3 },
  wideband: EVERYTHING.wideband,
  csi: EVERYTHING.csi,
};

const ROUTES = [
  [
    [2, 0],
    [3.5, 1],
    [3.5, 1],
    [4, -1, 1],
  ],
  [[3, 0]],
];

/** A name, a scenario and its overrides for each way in which a world can change. */
export const WORLDS = [
  ['live', 'live', { 'evolution.stepSeconds': 0.005 }],
  ['a busy ULA', BUSY, { 'evolution.stepSeconds': 0.005 }],
  ['a busy UPA', BUSY_UPA, { 'evolution.stepSeconds': 0.005 }],
  [
    'a UPA that keeps its vertical sums',
    'live',
    { 'array.type': 'upa', 'users.count': 3, 'evolution.stepSeconds': 0.005 },
  ],
  ['everything', EVERYTHING, { 'evolution.stepSeconds': 0.005 }],
  ['everything on the array axis', EVERYTHING, { 'evolution.axis': 'array' }],
  ['everything in trials', EVERYTHING, { 'evolution.axis': 'independent' }],
  ['the array axis', BUSY_UPA, { 'evolution.axis': 'array' }],
  ['the independent axis', BUSY, { 'evolution.axis': 'independent', 'evolution.warmupSteps': 3 }],
  ['shared gains on a ULA', BUSY, { ...SHARED, 'evolution.stepSeconds': 0.005 }],
  [
    'shared gains on the independent axis',
    BUSY,
    { ...SHARED, 'evolution.axis': 'independent', 'users.coupling': 'keyhole' },
  ],
  ['everything with shared gains', EVERYTHING, { ...SHARED, 'evolution.stepSeconds': 0.005 }],
  [
    'shared gains on the array axis',
    BUSY_UPA,
    { ...SHARED, 'evolution.axis': 'array', 'users.coupling': 'keyhole' },
  ],
  ['a busy site', BUSY_SITE, { 'evolution.stepSeconds': 0.005 }],
  [
    'routes with real antennas',
    FULL_SITE,
    { 'evolution.stepSeconds': 0.005, 'site.routes': ROUTES },
  ],
  ['a site on the array axis', FULL_SITE, { 'evolution.axis': 'array', 'clusters.rangeM': null }],
  ['a site in trials', BUSY_SITE, { 'evolution.axis': 'independent', csi: EVERYTHING.csi }],
];
