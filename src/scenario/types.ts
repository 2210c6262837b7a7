import type { Polarization } from '../array/patterns.js';

/** A constant, or a distribution to draw from. A lognormal's sigma is in natural logarithms. */
export type Distribution =
  | number
  | { readonly uniform: readonly [low: number, high: number] }
  | { readonly normal: { readonly mean: number; readonly sigma: number } }
  | { readonly lognormal: { readonly median: number; readonly sigma: number } }
  | { readonly exponential: { readonly mean: number } };

/** A distribution to draw from for each user, or a list with a number for each. */
export type PerUser = Distribution | readonly number[];

/** λ_g, λ_r and D of eq. 19, eq. 20, eq. 21 and eq. 22. */
export interface BirthDeathRates {
  readonly birthRate: number;
  readonly deathRate: number;
  readonly coherenceM: number;
}

/** Anything but isotropic and single, which are the defaults, needs a site. */
interface Elements {
  readonly pattern?: 'isotropic' | 'sector';
  readonly polarization?: Polarization;
}

export type AntennaArray = Elements &
  (
    | { readonly type: 'ula'; readonly elements: number; readonly spacingWavelengths: number }
    | {
        readonly type: 'upa';
        readonly columns: number;
        readonly rows: number;
        readonly spacingWavelengths: number;
        readonly rowSpacingWavelengths: number;
      }
  );

/** One of the clusters at the start. What it leaves out follows the keys of `clusters`. */
export interface ListedCluster {
  /** Antennas counted from 0. On a UPA it has every row, unless it says which. */
  readonly region?: {
    readonly firstColumn: number;
    readonly columns: number;
    readonly firstRow?: number;
    readonly rows?: number;
  };
  readonly azimuthDeg?: Distribution;
  readonly elevationDeg?: Distribution;
  readonly spreadDeg?: number;
  readonly slope?: Distribution;
  readonly rangeM?: Distribution;
  /** On a site: the centre of its disc. */
  readonly footprint?: { readonly xM: number; readonly yM: number };
}

/** Where the users are. The antennas lie at x = 0, from the origin along y and z. */
export interface Places {
  readonly area: {
    readonly xM: readonly [low: number, high: number];
    readonly yM: readonly [low: number, high: number];
    readonly zM: number;
  };
  /** Each user's x, y and perhaps z at time 0. Without them, users are drawn in the area. */
  readonly positions?: readonly (readonly number[])[];
  /** From the x axis towards the y axis. */
  readonly headingDeg: Distribution;
  readonly pathLoss?: { readonly exponent: number; readonly referenceM: number };
}

/** On a site it has only `kFactorDb`, and the site has the rest. */
export interface LineOfSight extends Places {
  readonly kFactorDb: number;
}

/** Waypoints, each as x, y and perhaps z. */
export type Route = readonly (readonly number[])[];

/** Each cluster reaches the users within a disc on the ground, which is its footprint. */
export interface Site extends Places {
  /** Instead of `positions`: each user's route, which it walks there and back. */
  readonly routes?: readonly Route[];
  /** The radius of a footprint. */
  readonly footprintM: number;
  /** The width of the rim, inside that radius, over which a cluster fades. */
  readonly edgeM: number;
  /** The plane waves by which a cluster reaches the ground. */
  readonly rays: number;
  /** The standard deviation of a cluster's strength. */
  readonly shadowingDb: number;
}

export const POPULATIONS = ['clusters', 'scatterers', 'userScatterers'] as const;

export type PopulationName = (typeof POPULATIONS)[number];

/** A checked scenario with every default filled in. See docs/reference/scenarios.md. */
export interface Scenario {
  readonly seed: number;
  readonly carrierHz: number;
  readonly snrDb: number;
  readonly normalization: 'total' | 'per-antenna';
  readonly pilotFraction: number;
  readonly array: AntennaArray;
  readonly users: {
    readonly count: number;
    readonly visibleClusters: number;
    readonly scatterers: number;
    readonly scattererSpacingWavelengths: number;
    readonly azimuthDeg: Distribution;
    readonly elevationDeg: Distribution;
    readonly spreadDeg: number;
    readonly speedMps: number;
    readonly coupling: 'keyhole' | 'full';
    /** For each user, the clusters that it sees, instead of `visibleClusters` random ones. */
    readonly sees?: readonly (readonly number[])[];
    readonly gainsDb?: Distribution | readonly number[];
    /** On a site: a terminal's antennas, half a wavelength apart along y; 1 if left out. */
    readonly antennas?: number;
    readonly polarization?: Polarization;
  };
  readonly clusters: {
    readonly count: number;
    readonly scatterers: number;
    readonly azimuthDeg: Distribution;
    readonly elevationDeg: Distribution;
    readonly spreadDeg: number;
    readonly speedMps: number;
    readonly region: { readonly antennas: Distribution | 'all' | 'birth-death' };
    readonly taper: {
      readonly slope: Distribution;
      readonly unit: 'decades-per-wavelength' | 'db-per-metre';
    };
    readonly list?: readonly ListedCluster[];
    /** Without it, waves are plane. */
    readonly rangeM?: Distribution;
    /** Whether each user has a G of its own in eq. 4, which is the default. */
    readonly gains?: 'per-user' | 'shared';
    /** The cross-polarisation ratio, if any port is crossed. */
    readonly xprDb?: Distribution;
  };
  /** A population that is absent or null stays fixed. */
  readonly birthDeath: { readonly [name in PopulationName]?: BirthDeathRates | null };
  readonly evolution: {
    readonly axis: 'time' | 'array' | 'independent';
    readonly stepSeconds: number;
    readonly fadeSeconds: number;
    /** On the independent axis, after an `initial` start; 0 if left out. */
    readonly warmupSteps?: number | 'users';
    /** The populations begin at the stated counts, or in their stationary state; `initial` if left out. */
    readonly start?: 'initial' | 'settled';
  };
  readonly site?: Site;
  readonly lineOfSight?: LineOfSight;
  readonly wideband?: {
    readonly subcarriers: number;
    readonly spacingHz: number;
    readonly delaySpreadSeconds: number;
    /** Sub-paths in each cluster; 1 if left out. */
    readonly clusterPaths?: number;
    /** The mean of a sub-path's delay behind its cluster; 0 if left out. */
    readonly clusterSpreadSeconds?: number;
  };
  /** Each user's radio. It acts on waveforms only, and leaves H and the paths as they are. */
  readonly radio?: {
    readonly carrierOffsetHz: PerUser;
    readonly timingOffsetSeconds: PerUser;
  };
  readonly csi?: {
    readonly ageSeconds: number;
    /** As many as users, if left out. */
    readonly pilots?: number;
    /** `snrDb`, if left out. */
    readonly pilotSnrDb?: number | 'perfect';
    /** On the time axis, no estimate is of a time before this. If left out, each has its full age. */
    readonly earliestSeconds?: number;
  };
}

type Partly<T> = T extends readonly unknown[]
  ? T
  : T extends object
    ? { readonly [K in keyof T]?: Partly<T[K]> }
    : T;

/** A scenario as users write it: only what differs from the defaults. */
export type ScenarioInput = Partly<
  Omit<Scenario, 'site'> & {
    /** The preset or the file that it starts from, in place of the defaults. */
    readonly extends?: string;
    /** Its `routes` may also be the name of a CSV file. */
    readonly site?: Omit<Site, 'routes'> & { readonly routes?: Site['routes'] | string };
  }
>;
