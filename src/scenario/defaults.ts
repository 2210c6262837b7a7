import type { Distribution, Places, Scenario, ScenarioInput } from './types.js';

/** Table 3 of Guerra and Abrão, as printed. The speeds give 50 Hz and 5 Hz of Doppler. */
export const DEFAULTS: Scenario = {
  seed: 1,
  carrierHz: 2.6e9,
  snrDb: 30,
  normalization: 'total',
  pilotFraction: 0.2,
  array: { type: 'ula', elements: 256, spacingWavelengths: 0.5 },
  users: {
    count: 16,
    visibleClusters: 4,
    scatterers: 5,
    scattererSpacingWavelengths: 5,
    azimuthDeg: { uniform: [-90, 90] },
    elevationDeg: { uniform: [-90, 90] },
    spreadDeg: 135,
    speedMps: 5.7652,
    coupling: 'keyhole',
  },
  clusters: {
    count: 20,
    scatterers: 31,
    azimuthDeg: { uniform: [-90, 90] },
    elevationDeg: { uniform: [-90, 90] },
    spreadDeg: 157.5,
    speedMps: 0.57652,
    region: { antennas: { lognormal: { median: 50, sigma: 0.2 } } },
    taper: {
      slope: { lognormal: { median: 2.01375, sigma: 0.8 } },
      unit: 'decades-per-wavelength',
    },
  },
  birthDeath: {},
  evolution: { axis: 'time', stepSeconds: 0.001, fadeSeconds: 0.05 },
};

export const DEFAULT_UPA = { type: 'upa', columns: 16, rows: 16, spacingWavelengths: 0.5 } as const;

export const DEFAULT_PLACES = {
  area: { xM: [5, 50], yM: [-25, 25], zM: 0 },
  headingDeg: { uniform: [-180, 180] },
  pathLoss: { exponent: 2, referenceM: 10 },
} as const satisfies Places;

/** TR 38.901, for urban microcells without a line of sight. */
export const DEFAULT_XPR_DB: Distribution = { normal: { mean: 8, sigma: 3 } };

/** Of the sections that are off unless a scenario has them. */
export const OPTIONAL_DEFAULTS = {
  site: { ...DEFAULT_PLACES, footprintM: 24.5, rays: 31, shadowingDb: 0 },
  lineOfSight: { kFactorDb: 10, ...DEFAULT_PLACES },
  wideband: { subcarriers: 64, spacingHz: 120e3, delaySpreadSeconds: 300e-9 },
  radio: { carrierOffsetHz: 0, timingOffsetSeconds: 0 },
  csi: { ageSeconds: 0 },
} as const satisfies ScenarioInput;
