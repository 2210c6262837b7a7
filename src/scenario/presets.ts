import type { ScenarioInput } from './types.js';

export interface Preset {
  readonly summary: string;
  readonly input: ScenarioInput;
}

const dynamic: ScenarioInput = {
  birthDeath: {
    clusters: { birthRate: 200, deathRate: 16, coherenceM: 50 },
    scatterers: { birthRate: 20, deathRate: 4, coherenceM: 80 },
  },
  evolution: { warmupSteps: 'users' },
};

/** What the paper's prose describes, where its formulas differ. */
const prose: ScenarioInput = {
  users: { coupling: 'full' },
  clusters: { taper: { unit: 'db-per-metre' } },
};

const live: ScenarioInput = { ...dynamic, ...prose, evolution: { start: 'settled' } };

export const DEFAULT_PRESET = 'live';

export const PRESETS: ReadonlyMap<string, Preset> = new Map(
  Object.entries<Preset>({
    live: {
      summary: 'The dynamic scenario, settled, with a dB/m taper and full coupling (the default)',
      input: live,
    },
    'near-field': {
      summary: 'live, with spherical waves and users in line of sight',
      input: {
        ...live,
        clusters: { ...live.clusters, rangeM: { uniform: [5, 30] } },
        lineOfSight: { kFactorDb: 3 },
      },
    },
    wideband: {
      summary: 'live, on 16 subcarriers across 7.68 MHz, at 200 frames/s',
      input: {
        ...live,
        evolution: { ...live.evolution, stepSeconds: 0.005 },
        wideband: { subcarriers: 16, spacingHz: 480e3, delaySpreadSeconds: 300e-9 },
      },
    },
    multipath: {
      summary: 'live, with sub-paths and no outages, on 8 subcarriers; for waveforms',
      input: {
        ...prose,
        birthDeath: {
          clusters: { birthRate: 320, deathRate: 16, coherenceM: 50 },
          scatterers: { birthRate: 124, deathRate: 4, coherenceM: 80 },
          userScatterers: null,
        },
        wideband: {
          subcarriers: 8,
          spacingHz: 960e3,
          delaySpreadSeconds: 300e-9,
          clusterPaths: 6,
          clusterSpreadSeconds: 100e-9,
        },
      },
    },
    // The footprints, rays, shadowing and spreads are those of COST 2100's semi-urban set for very
    // large arrays. The rest is ours, so this is not a calibration.
    'semi-urban': {
      summary: 'A site: users at places, in the footprints of clusters, with delays',
      input: {
        array: { elements: 128 },
        site: { edgeM: 12.2, shadowingDb: 7.55 },
        clusters: {
          count: 40,
          azimuthDeg: { uniform: [-60, 60] },
          elevationDeg: { uniform: [-10, 10] },
          spreadDeg: 24,
          taper: { unit: 'db-per-metre' },
        },
        birthDeath: {
          clusters: { birthRate: 640, deathRate: 16, coherenceM: 50 },
          scatterers: { birthRate: 124, deathRate: 4, coherenceM: 80 },
          userScatterers: null,
        },
        wideband: {
          subcarriers: 1,
          delaySpreadSeconds: 300e-9,
          clusterPaths: 6,
          clusterSpreadSeconds: 140e-9,
        },
      },
    },
    'paper-static': { summary: 'Table 3 with a 256-element ULA, as printed', input: {} },
    'paper-upa': {
      summary: 'Table 3 with a 16 × 16 UPA, as printed',
      input: { array: { type: 'upa' } },
    },
    'paper-quasi-static': {
      summary: 'Table 4, slow birth and death, as printed',
      input: {
        birthDeath: {
          clusters: { birthRate: 80, deathRate: 8, coherenceM: 100 },
          scatterers: { birthRate: 20, deathRate: 2, coherenceM: 100 },
        },
        evolution: { warmupSteps: 'users' },
      },
    },
    'paper-dynamic': { summary: 'Table 4, fast birth and death, as printed', input: dynamic },
  }),
);
