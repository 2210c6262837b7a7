import type { Scenario, Site } from './keys.js';

export type { Distribution, PerUser } from './fields.js';
export type { BirthDeathRates, ListedCluster, Places, Route, Scenario, Site } from './keys.js';

export const POPULATIONS = ['clusters', 'scatterers', 'userScatterers'] as const;

export type PopulationName = (typeof POPULATIONS)[number];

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
